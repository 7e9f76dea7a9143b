"""Lines that each start with the two ends of an edge. Comments start with # or %."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Final, NamedTuple

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.formats.words import CUT_SHORT, integer, shown
from mpi_discsp.model.arrays import IntArray

_BLOCK: Final = 1 << 20  # So many bytes are parsed at once, which bounds the memory needed.
_PLAIN_LINES = re.compile(rb"(?:[ \t]*+\d{1,18}+[ \t,;]++\d{1,18}+[ \t]*+\n)++")
_LONGER_LINES = re.compile(rb"(?:[ \t]*+\d{1,18}+[ \t,;]++\d{1,18}+[ \t,;]++[-+.\d{][^\n]*+\n)++")
_ENDS = re.compile(rb"^[ \t]*+(\d++[ \t,;]++\d++)", re.MULTILINE)
_SEPARATORS = bytes.maketrans(b",;", b"  ")
_WORD = re.compile(r'"([^"]*+)"|(\{.*)|([^\s,;]++)')


class Line(NamedTuple):
    number: int
    words: list[str]
    end: int  # The next line starts at this byte.

    @property
    def has_weight(self) -> bool:
        """Say whether a weight or an attribute follows the two ends."""
        return self.words[2:] not in ([], ["{}"])


def lines_of(data: bytes, start: int = 0, number: int = 1) -> Iterator[Line]:
    """Yield the lines that have words. A word may be in quotes, and braces end the last one."""
    while start < len(data):
        end = data.find(b"\n", start) + 1 or len(data)
        if words := _words(data[start:end]):
            yield Line(number, words, end)
        start, number = end, number + 1


def _words(line: bytes) -> list[str]:
    words: list[str] = []
    for quoted, braced, bare in _WORD.findall(line.decode()):
        if bare.startswith("#") or (bare.startswith("%") and not words):
            break
        words.append(quoted or braced or bare)
    return words


def ends_of(line: Line) -> list[str]:
    """Whatever follows the two ends must be numbers, or NetworkX's attributes."""
    is_edge = len(line.words) >= 2 and all(word[:1] in "-+.0123456789{" for word in line.words[2:3])
    if not is_edge or not all(line.words[:2]) or line.words[1].startswith("{"):
        remedy = f"Give two vertices, and perhaps a weight. {CUT_SHORT}"
        raise InputError(f"{shown(' '.join(line.words))} is not an edge", remedy, line=line.number)
    return line.words[:2]


class NumberedEdges(NamedTuple):
    pairs: IntArray  # It has a row for each edge.
    has_weights: bool


def numbered_edges(data: bytes, after: Line | None, vertices: range) -> NumberedEdges:
    """Read the edges that follow a line, or all. Their ends must be among the given numbers."""
    start, number = (after.end, after.number + 1) if after else (0, 1)
    blocks, has_weights, slow_until = [np.empty(0, np.int64)], False, 0
    while start < len(data):
        run = start >= slow_until and (
            _PLAIN_LINES.match(data, start, start + _BLOCK)
            or _LONGER_LINES.match(data, start, start + _BLOCK)
        )
        if run:
            text = run[0] if run.re is _PLAIN_LINES else b" ".join(_ENDS.findall(run[0]))
            ends = np.fromstring(text.translate(_SEPARATORS), np.int64, sep=" ")
            if int(ends.min()) in vertices and int(ends.max()) in vertices:
                blocks.append(ends)
                has_weights |= run.re is _LONGER_LINES and run[0].count(b"{}") < len(ends) // 2
                start, number = run.end(), number + run[0].count(b"\n")
            else:  # The faulty line is then found one by one.
                slow_until = run.end()
        elif line := next(lines_of(data, start, number), None):
            blocks.append(np.array([_vertex(word, vertices, line) for word in ends_of(line)]))
            has_weights |= line.has_weight
            start, number = line.end, line.number + 1
        else:
            break
    return NumberedEdges(np.concatenate(blocks).reshape(-1, 2), has_weights)


def _vertex(word: str, vertices: range, line: Line) -> int:
    if (vertex := integer(word, line.number)) not in vertices:
        remedy = f"Number the vertices from {vertices.start} to {vertices.stop - 1:,}"
        raise InputError(f"there is no vertex {vertex}", remedy, line=line.number)
    return vertex


def counts_in(line: Line, most: int) -> list[int]:
    """Return the numbers of a header. The first counts the vertices, and may be so large."""
    counts = [integer(word, line.number) for word in line.words]
    if min(counts) < 0 or counts[0] > most:
        cause = f"the header has a negative count, or more than {most:,} vertices"
        raise InputError(cause, "Correct it, or split the problem", line=line.number)
    return counts


def check_count(declared: int, listed: int, data: bytes, notes: list[str]) -> None:
    mismatch = f"the header counts {declared:,} entries but the file lists {listed:,}"
    if listed < declared:
        raise InputError(mismatch, CUT_SHORT, line=data.rstrip().count(b"\n") + 1)
    if listed > declared:
        notes.append(mismatch)
