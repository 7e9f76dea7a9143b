import random
import re
from contextlib import suppress
from pathlib import Path

import pytest

from mpi_discsp.errors import InputError
from mpi_discsp.formats.xcsp import write_frodo, write_xcsp3
from tests.support.xcsp import read, second, solutions, third

SAMPLES = [path.read_text("utf-8") for path in sorted(Path(__file__).parent.glob("samples/*.xml"))]
ODD = [
    "",
    "-1",
    "0",
    "9" * 12,
    "9" * 30,
    "%0",
    "%9",
    "%...",
    "*",
    "..",
    "[]",
    "()",
    "²",
    "infinity",
]
WIDE = '<array id="x" size="[9000]">0..1</array>'


def mutated(rng, text):
    """Mostly well-formed XML still, so that the fault is met by the readers and not by expat."""
    pieces = re.findall(r"</?\w+|[\w.%-]+|.", text, re.DOTALL)
    inside = [
        match.span(match.lastindex) for match in re.finditer(r'>([^<]*\S[^<]*?)<|="(.*?)"', text)
    ]
    start, stop = rng.choice(inside)
    words = re.findall(r"[\w.%-]+|.", text[start:stop], re.DOTALL) or [""]
    draw = rng.random()
    if draw < 0.7:
        words[rng.randrange(len(words))] = rng.choice(rng.choice([ODD, pieces, words]))
        return text[:start] + "".join(words) + text[stop:]
    if draw < 0.8:
        return text[:start] + text[slice(*rng.choice(inside))] + text[stop:]
    leaves = re.findall(r"<\w+[^<>]*/>|<\w+[^<>]*>[^<]*</\w+>", text)
    old = rng.choice(leaves)
    return text.replace(old, rng.choice(["", old * 2, rng.choice(leaves)]), 1)


def test_mutated_files_are_read_or_refused():
    rng, accepted = random.Random(4), 0
    for _ in range(1500):
        with suppress(InputError):
            problem = read(mutated(rng, rng.choice(SAMPLES)))
            accepted += 1
            rng.choice([write_xcsp3, write_frodo])(problem)
    assert 100 < accepted < 1200


@pytest.mark.parametrize("text", SAMPLES, ids=len)
def test_a_file_cut_anywhere_is_refused(text):
    for end in range(0, len(text.rstrip()), 7):
        with pytest.raises(InputError, match=r"p\.xml, line \d+"):
            read(text[:end])


@pytest.mark.parametrize("text", SAMPLES, ids=len)
def test_ordinary_variations_change_nothing(text):
    expected = solutions(read(text))
    assert expected
    for data in (
        text.encode("utf-16"),
        text.encode("utf-8-sig"),
        text.encode("cp1252"),
        text.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
        "\n\n" + text.replace("\n", "\r\n").replace("  ", "\t").rstrip(),
    ):
        assert solutions(read(data)) == expected


def test_plain_entities_are_read():
    text = '<!DOCTYPE instance [<!ENTITY top "2">]>' + third("", '<var id="x">1..&top;</var>')
    assert solutions(read(text)) == {(1,), (2,)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE i [<!ENTITY a "1"><!ENTITY b "&a;&a;">]>' + third(""), "entity 'b'"),
        ('<!DOCTYPE i [<!ENTITY a SYSTEM "other.xml">]>' + third(""), "entity 'a'"),
        ('<!DOCTYPE i SYSTEM "other.dtd">' + third("&a;"), "entity 'a'"),
        (f'<!DOCTYPE i [<!ENTITY a "{"1" * 5000}">]>' + third("&a;" * 5000), "unfold too far"),
        (third("<block>" * 200 + "</block>" * 200), "nested more than 100"),
        (third(f"<intension>{'not(' * 300}x[0]{')' * 300}</intension>"), "nested more than 200"),
        (
            third(f"<intension>{'add(' * 9000}x[0]{')' * 9000}</intension>"),
            "nested more than 2,000",
        ),
        (third(f"<intension>{'sqr(' * 60}x[0]{')' * 60}</intension>"), "unfolds"),
        (third("", '<array id="x" size="[99999][99999]">0</array>'), "cells"),
        (third("", '<array id="x" size="[0][999999999999]">0</array>'), "cells"),
        (third("", '<var id="x">0..9999999999</var>'), "line 2: the ends of a domain"),
        (third("", '<var id="x">0..+infinity</var>'), "finite"),
        (third("<clause>1x99999999999</clause>"), "unfolds"),
        (third("<clause>0..99999999999</clause>"), "unfolds"),
        (third("<allDifferent>x[]<except>0</except></allDifferent>", WIDE), "unfolds"),
        (second("").replace("0..2", "9" * 5000), "too large"),
        ("<html/>", "not <instance>"),
    ],
    ids=lambda text: text[:30],
)
def test_limits(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
