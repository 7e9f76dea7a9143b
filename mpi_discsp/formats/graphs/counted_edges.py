"""Edge lists under a line that counts the vertices, and perhaps the edges, as Gset's files have."""

from __future__ import annotations

from mpi_discsp.errors import InputError
from mpi_discsp.formats.graphs.colouring import colouring, distinct_edges
from mpi_discsp.formats.graphs.edge_list import WEIGHTS_IGNORED
from mpi_discsp.formats.graphs.pairs import check_count, counts_in, lines_of, numbered_edges
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.source import Source
from mpi_discsp.model.limits import MAX_VARIABLES
from mpi_discsp.model.names import Numbered
from mpi_discsp.model.problem import Problem


def read(source: Source, request: Request) -> Problem:
    """The vertices count from 1, unless there is a vertex 0."""
    data, header = source.utf8, next(lines_of(source.utf8), None)
    if header is None or len(header.words) > 2:
        remedy = "Start with a line 'VERTICES EDGES'"
        raise InputError("the counts are missing", remedy, line=header.number if header else None)
    size, *declared = counts_in(header, MAX_VARIABLES)
    listed, has_weights = numbered_edges(data, header, range(size + 1))
    first = int(listed.min(initial=1))
    if first == 0 and listed.max() == size:
        numbered_edges(data, header, range(size))  # It refuses the line with that vertex.
    names, notes = Numbered("v", first, size), [WEIGHTS_IGNORED] if has_weights else []
    if declared:
        check_count(declared[0], len(listed), data, notes)
    return colouring(source, request, names, distinct_edges(listed - first, names, notes), notes)
