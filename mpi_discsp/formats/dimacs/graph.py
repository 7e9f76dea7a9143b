"""DIMACS graphs (.col), read and written as colouring problems."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.formats.dimacs import syntax
from mpi_discsp.formats.graphs.colouring import colouring, distinct_edges
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.source import Source
from mpi_discsp.formats.words import CUT_SHORT, integer, located, shown
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.constraints import Kind
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.names import Numbered
from mpi_discsp.model.problem import Problem

_HEADER = "p edge VERTICES EDGES"
_EDGES = re.compile(rb"(?:[ \t\n]*+e[ \t]++\d{1,9}+[ \t]++\d{1,9}+[ \t]*+\n)++")
_DESCRIPTIONS = ("n", "v", "d", "x")  # These lines give weights, geometry or parameters.
_ENDS_AT_ONCE = 1 << 17  # So many ends of edges are written at once, which bounds the memory.


def read(source: Source, request: Request) -> Problem:
    notes: list[str] = []
    size, declared, listed = _parse(source.utf8, notes)
    names = Numbered("v", 1, size)
    edges = distinct_edges(listed, names, notes)
    if declared not in (len(listed), len(edges), 2 * len(edges), 2 * len(listed)):
        mismatch = f"the header counts {declared:,} edges but the file lists {len(listed):,}"
        if len(listed) < declared and not source.utf8.rstrip(b" \t").endswith(b"\n"):
            last = source.utf8.count(b"\n") + 1
            raise InputError(f"{mismatch} and stops within a line", CUT_SHORT, line=last)
        advice = "; check that it is not cut short" if len(listed) < declared else ""
        notes.append(mismatch + advice)
    return colouring(source, request, names, edges, notes)


def _parse(data: bytes, notes: list[str]) -> tuple[int, int, IntArray]:
    """Return the header's two counts, and the edges as listed, with vertices numbered from 0."""
    counts, described = None, False
    blocks = [np.empty(0, np.int32)]
    for line, piece in syntax.pieces(data, _EDGES):
        with located(line):
            if isinstance(piece, list) and piece[0].lower() == "p":
                if counts:
                    raise syntax.second_header()
                counts = syntax.header(piece, ("edge", "edges", "col"), _HEADER)
            elif counts is None:
                raise syntax.no_header(_HEADER)
            elif isinstance(piece, bytes):
                blocks.append(_run_of_edges(piece, counts[0], line))
            elif piece[0] in _DESCRIPTIONS:
                described = True
            else:
                blocks.append(np.array(_edge(piece, counts[0]), np.int32))
    if counts is None:
        raise syntax.no_header(_HEADER)
    if described:
        notes.append("vertex weights and positions play no part in colouring and were ignored")
    ends = np.concatenate(blocks)
    ends -= 1
    return *counts, ends.reshape(-1, 2)


def _run_of_edges(run: bytes, size: int, first_line: int) -> IntArray:
    ends = syntax.numbers_in(run.replace(b"e", b" "))
    if ends.min() < 1 or ends.max() > size:
        for line, text in enumerate(run.decode().split("\n"), first_line):
            if words := text.split():
                with located(line):
                    _edge(words, size)
    return ends


def _edge(words: list[str], size: int) -> list[int]:
    if words[0].lower() != "e" or len(words) < 3:
        cause = f"{shown(' '.join(words))} is not an edge"
        raise InputError(cause, f"Write 'e VERTEX VERTEX'. {CUT_SHORT}")
    if words[3:] not in ([], ["1"]):
        raise InputError("edges with weights are not supported", "Write 'e VERTEX VERTEX'")
    ends = [integer(word) for word in words[1:3]]
    for vertex in ends:
        if not 1 <= vertex <= size:
            remedy = f"Number the vertices from 1 to {size}, or correct the 'p' line"
            raise InputError(f"there is no vertex {vertex}", remedy)
    return ends


def write(problem: Problem) -> Iterator[str]:
    """Yield the text in pieces. Variable i becomes vertex i + 1."""
    columns = problem.constraints
    domains = [problem.domains[index] for index in np.unique(problem.domain_of)]
    colors = len(domains[0]) if domains else 0
    if (
        any(domain != Domain.between(0, colors - 1) for domain in domains)
        or (columns.kinds != Kind.NOT_EQUAL).any()
        or columns.parameters[columns.parameter_offsets[columns.parameter_row]].any()
    ):
        raise InputError(
            "only a plain colouring is a DIMACS graph: one domain 0..K-1, and constraints x != y",
            "Write TOML, XCSP3 or HDF5 instead",
        )
    yield f"c mpi-discsp --colors {colors}\np edge {problem.size} {len(columns)}\n"
    for start in range(0, len(columns.scopes), _ENDS_AT_ONCE):
        ends = (columns.scopes[start : start + _ENDS_AT_ONCE] + 1).tolist()
        yield "e %d %d\n" * (len(ends) // 2) % tuple(ends)
