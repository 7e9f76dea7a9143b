"""Edge lists, as SNAP publishes them and NetworkX writes them: a line for each edge."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import islice
from typing import Final

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.formats.graphs.colouring import colouring, distinct_edges
from mpi_discsp.formats.graphs.pairs import Line, ends_of, lines_of, numbered_edges
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.source import Source
from mpi_discsp.model.arrays import IntArray, distinct
from mpi_discsp.model.limits import MAX_SOURCE_VALUE, MAX_VARIABLES
from mpi_discsp.model.names import Numbered
from mpi_discsp.model.problem import Problem

WEIGHTS_IGNORED: Final = "weights and attributes play no part in colouring and were ignored"

_HEADING = re.compile(r"(source|src|from|start|(node|vertex|id)[ _]?[1a]).* \S", re.IGNORECASE)
_WORDY_EDGE = re.compile(rb'^[ \t]*+(?:"?\d++"?[ \t,;]++)?"?[^\s\d#%",;]', re.MULTILINE)
_SNAP_COUNT = re.compile(rb"^#.*\bEdges: *(\d{1,18})\b", re.MULTILINE)


def read(source: Source, request: Request) -> Problem:
    data, notes = source.utf8, list[str]()
    heading = _heading(data)
    if _WORDY_EDGE.search(data, heading.end if heading else 0):
        names, listed = _named_edges(data, heading, notes)
    else:
        listed, has_weights = numbered_edges(data, heading, range(MAX_SOURCE_VALUE))
        names, listed = _renumbered(listed)
        if has_weights:
            notes.append(WEIGHTS_IGNORED)
    if not names or len(names) > MAX_VARIABLES:
        cause = f"the graph has {len(names):,} vertices"
        raise InputError(cause, f"Give edges among no more than {MAX_VARIABLES:,}")
    if (counted := _SNAP_COUNT.search(data, 0, 4096)) and len(listed) < int(counted[1]):
        notes.append(
            f"the header counts {int(counted[1]):,} edges but the file lists {len(listed):,}; "
            "check that it is not cut short"
        )
    return colouring(source, request, names, distinct_edges(listed, names, notes), notes)


def _heading(data: bytes) -> Line | None:
    """Return the first line if it names the columns: by their usual names, or above numbers."""
    lines = list(islice(lines_of(data), 2))
    if len(lines) < 2 or any(word[:1].isdigit() for word in lines[0].words):
        return None
    is_above_numbers = not _WORDY_EDGE.search(data, lines[0].end)
    return lines[0] if is_above_numbers or _HEADING.match(" ".join(lines[0].words)) else None


def _renumbered(listed: IntArray) -> tuple[Sequence[str], IntArray]:
    """Return the names of the numbers that occur, and the edges by their places among those."""
    numbers = distinct(listed.ravel())
    if len(numbers) and numbers[-1] - numbers[0] == len(numbers) - 1:
        return Numbered("v", int(numbers[0]), len(numbers)), listed - numbers[0]
    return [f"v{number}" for number in numbers.tolist()], np.searchsorted(numbers, listed)


def _named_edges(
    data: bytes, after: Line | None, notes: list[str]
) -> tuple[Sequence[str], IntArray]:
    places: dict[str, int] = {}
    ends, has_weights = list[int](), False
    for line in lines_of(data, after.end, after.number + 1) if after else lines_of(data):
        ends += [places.setdefault(word, len(places)) for word in ends_of(line)]
        has_weights |= line.has_weight
    if has_weights:
        notes.append(WEIGHTS_IGNORED)
    return list(places), np.array(ends, np.int64).reshape(-1, 2)
