"""Sparse square matrices in Matrix Market's format. Each stored entry is an edge."""

from __future__ import annotations

from mpi_discsp.errors import InputError
from mpi_discsp.formats.graphs.colouring import colouring, distinct_edges
from mpi_discsp.formats.graphs.pairs import check_count, counts_in, lines_of, numbered_edges
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.source import Source
from mpi_discsp.formats.words import CUT_SHORT
from mpi_discsp.model.limits import MAX_VARIABLES
from mpi_discsp.model.names import Numbered
from mpi_discsp.model.problem import Problem


def read(source: Source, request: Request) -> Problem:
    data, notes = source.utf8, list[str]()
    banner = data.lstrip()[:200].partition(b"\n")[0].lower().split()
    if b"array" in banner or b"vector" in banner:
        remedy = "Save it as a sparse matrix, whose first line says 'matrix coordinate'"
        raise InputError("this is a dense matrix or a vector, and not a graph", remedy, line=1)
    header = next(lines_of(data), None)
    if header is None or len(header.words) != 3:
        remedy = f"Give a line 'ROWS COLUMNS ENTRIES' before the entries. {CUT_SHORT}"
        raise InputError("the size is missing", remedy, line=header.number if header else 1)
    rows, columns, entries = counts_in(header, MAX_VARIABLES)
    if rows != columns:
        cause = f"a matrix of {rows:,} by {columns:,} is not a graph"
        raise InputError(cause, "Give a square one", line=header.number)
    listed, has_values = numbered_edges(data, header, range(1, rows + 1))
    check_count(entries, len(listed), data, notes)
    if has_values:
        notes.append("the values were ignored: each stored entry is an edge")
    names = Numbered("v", 1, rows)
    return colouring(source, request, names, distinct_edges(listed - 1, names, notes), notes)
