"""The problem of colouring a graph, whichever format it came in."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import count, filterfalse

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.source import Source
from mpi_discsp.model.arrays import IntArray, offsets_of
from mpi_discsp.model.constraints import Kind
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.problem import ConstraintColumns, Problem

_COLORS = re.compile(rb"^c mpi-discsp --colors (\d{1,7})[ \t]*$", re.MULTILINE)


def colouring(
    source: Source, request: Request, names: Sequence[str], edges: IntArray, notes: list[str]
) -> Problem:
    """The edges are as `distinct_edges` returns them."""
    if request.colors is None and request.asks_for("colors", "colours"):
        request = replace(request, colors=_greedy_colors(len(names), edges))
    return Problem(
        variable_names=names,
        domains=[Domain.between(0, _colors(source, request, notes) - 1)],
        domain_of=np.zeros(len(names), np.int32),
        constraints=ConstraintColumns.binary(Kind.NOT_EQUAL, edges, [0]),
        title=source.title,
        notes=notes,
    )


def _colors(source: Source, request: Request, notes: list[str]) -> int:
    if request.colors is not None:
        return request.colors
    if found := _COLORS.search(source.utf8, 0, 4096):
        notes.append(f"no --colors was given, so the file's {int(found[1])} colours are used")
        return int(found[1])
    raise InputError("a graph needs a number of colours", "Add --colors K, or --minimize colors")


def _greedy_colors(size: int, edges: IntArray) -> int:
    """Return how many are enough when each vertex, by falling degree, takes the first free one."""
    tails, heads = np.vstack([edges, edges[:, ::-1]]).T
    degrees = np.bincount(tails, minlength=size)
    offsets, near = offsets_of(degrees).tolist(), heads[np.argsort(tails)].tolist()
    colors = [-1] * size
    for x in np.argsort(-degrees, kind="stable").tolist():
        taken = set(map(colors.__getitem__, near[offsets[x] : offsets[x + 1]]))
        colors[x] = next(filterfalse(taken.__contains__, count()))
    return max(colors, default=0) + 1


def distinct_edges(listed: IntArray, names: Sequence[str], notes: list[str]) -> IntArray:
    """Return each edge once, where and as it was first listed, and no self loop."""
    low, high = np.minimum(*listed.T), np.maximum(*listed.T)
    kept = low != high
    if loops := sorted(set(low[~kept].tolist())):  # np.unique would import numpy.ma.
        more = f" and {len(loops) - 1:,} more vertices" if len(loops) > 1 else ""
        notes.append(f"self loops were ignored, on {names[loops[0]]}{more}")
    keys = low.astype(np.int64) * len(names) + high
    ordered = np.sort(keys)
    repeated = ordered[1:] == ordered[:-1]
    if repeated.any():  # An indirect sort is several times slower, so it waits until needed.
        starts = np.flatnonzero(np.concatenate([[True], ~repeated]))
        first = np.zeros(len(keys), np.bool_)
        first[np.minimum.reduceat(np.argsort(keys), starts)] = True
        kept &= first
    return listed if kept.all() else listed[kept]
