"""Detection, encodings, compression, and that damage only ever gives an InputError."""

import bz2
import gzip
import hashlib
import io
import lzma
import random
import sys
import unicodedata

import pytest

from mpi_discsp.errors import InputError
from mpi_discsp.formats import source
from mpi_discsp.formats.detection import detect
from mpi_discsp.formats.reading import input_hash, read_problem
from mpi_discsp.formats.writing import write_problem
from tests.support.formats import INPUTS, SAMPLES, as_toml, owners, read_text, refusal, solutions

FILES = {
    "col": INPUTS / "wheel.col",
    "cnf": SAMPLES / "small.cnf",
    "psplib": SAMPLES / "small.sm",
    "patterson": SAMPLES / "small.rcp",
    "jobshop": SAMPLES / "small.jss",
    "flexible-jobshop": SAMPLES / "small.fjs",
    "taillard": SAMPLES / "small.taillard",
    "rcpsp-max": SAMPLES / "small.sch",
    "edge-list": SAMPLES / "small.edges",
    "counted-edges": SAMPLES / "small.counted",
    "matrix-market": SAMPLES / "small.mtx",
    "pydcop": SAMPLES / "small.yaml",
    "toml": SAMPLES / "version1.toml",
}
VARIATIONS = {
    "utf-8 mark": lambda text: text.encode("utf-8-sig"),
    **{
        encoding: lambda text, encoding=encoding: text.encode(encoding)
        for encoding in ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "cp1252")
    },
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "tabs": lambda text: text.replace("  ", "\t").encode(),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text).encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a",
    "gz": lambda text: gzip.compress(text.encode()),
    "bz2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
    "lzma": lambda text: lzma.compress(text.encode("utf-16"), lzma.FORMAT_ALONE, preset=0),
}
PIECES = [*"[]{}()'\"`=:,.-*&!|#%\n\t\0", "9" * 30, "-1", "0", " e ", "p ", "é", "1e9", "true"]


@pytest.mark.parametrize("format", FILES)
def test_the_content_decides_the_format(format, tmp_path):
    for name in ("plain", "misleading.xml"):
        (tmp_path / name).write_bytes(FILES[format].read_bytes())
        assert detect(source.Source.open(str(tmp_path / name))).name == format


@pytest.mark.parametrize("variation", VARIATIONS)
def test_an_ordinary_variation_reads_as_the_clean_file(variation):
    for path in FILES.values():
        text = path.read_text("utf-8")
        varied = read_text(VARIATIONS[variation](text), colors=4)
        assert as_toml(varied) == as_toml(read_text(text, colors=4)), path.name


def test_a_declared_encoding_is_used_and_a_guess_is_noted():
    text = '<?xml version="1.0" encoding="koi8-r"?><a id="дом"/>'
    assert source.Source("a", text.encode("koi8-r")).text == text
    assert "Windows-1252" in read_text(b'[variables]\n"caf\xe9" = "1"').notes[0]


def test_a_stray_byte_does_not_garble_the_rest():
    assert source.Source("a", "élève ".encode() + b"\x80\x81").text == "élève €\x81"


def test_standard_input_can_be_both_read_and_hashed(monkeypatch):
    data = gzip.compress(FILES["cnf"].read_bytes())
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert read_problem(["-"]).size == 3
    assert input_hash(["-"]) == hashlib.sha256(data).hexdigest()


def test_the_hash_covers_every_file():
    paths = [FILES["col"], FILES["cnf"]]
    joined = b"".join(path.read_bytes() for path in paths)
    assert input_hash(list(map(str, paths))) == hashlib.sha256(joined).hexdigest()


def test_decompression_is_bounded(monkeypatch):
    monkeypatch.setattr(source, "ALWAYS_UNPACKED", 1 << 20)
    assert "unpacks to more" in refusal(bz2.compress(b" " * (1 << 21))).cause


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"Dear reader", "not recognised"),
        (bytes(range(256)), "not a text file"),
        (gzip.compress(b"p edge 1 0\n")[:-6], "cut short"),
        ("p edge 1 0".encode("utf-16")[:-1], "cut short"),
    ],
)
def test_what_is_no_problem_is_refused(content, cause):
    assert cause in refusal(content).cause


def test_missing_files_folders_and_wrong_options(tmp_path):
    for paths in ([tmp_path / "absent"], [tmp_path], [FILES["cnf"], FILES["cnf"]]):
        with pytest.raises(InputError):
            read_problem(list(map(str, paths)))
    assert "'psplib'" in refusal("", format="psplb").remedy
    assert "--colors" in refusal("p edge 1 0\n", colors=-1).cause
    notes = read_problem([str(FILES["cnf"])], colors=2, deadline=3).notes
    assert [note.split()[0] for note in notes] == ["--colors", "--deadline"]


@pytest.mark.parametrize("name", ["a.toml", "a.h5", "a.col", "a.col.gz", "a.toml.xz", "a.col.bz2"])
def test_what_is_written_reads_back(name, tmp_path):
    problem = read_problem([str(FILES["col"])], colors=4)
    write_problem(problem, tmp_path / name)
    assert solutions(read_problem([str(tmp_path / name)])) == solutions(problem)
    assert len(solutions(problem)) == 120
    with pytest.raises(InputError, match="exists"):
        write_problem(problem, tmp_path / name)


def test_a_distribution_gives_owners_to_any_format(tmp_path):
    (tmp_path / "d").write_text("distribution:\n  left: [x1, x3]\n  right: [x2]\n")
    problem = read_problem([str(FILES["cnf"])], distribution=str(tmp_path / "d"))
    assert owners(problem) == ["left", "right", "left"]


def damaged(text, rng):
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(text) + 1)
        other = rng.randrange(len(text) + 1)
        filler = rng.choice(["", rng.choice(PIECES), text[other : other + rng.randint(1, 30)]])
        text = text[:start] + filler + text[start + rng.choice([0, 1, 1, 4, 20, 10_000]) :]
    return text


@pytest.mark.parametrize(
    ("format", "path"),
    [*FILES.items(), ("psplib", SAMPLES / "small.mm"), ("toml", INPUTS / "workshop.toml")],
)
def test_a_damaged_file_is_read_or_refused_with_its_name(format, path):
    rng, text, refused = random.Random(format), path.read_text("utf-8"), 0
    for _ in range(200):
        try:
            read_text(damaged(text, rng), "damaged", format=format, colors=3)
        except InputError as error:
            assert error.file.endswith("damaged")
            refused += 1
    assert refused > 20
