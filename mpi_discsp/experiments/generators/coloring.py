"""Graph colouring: uniform or planted, with or without locality, perhaps with one hidden flaw."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.experiments.generators.base import Generator, parameter, switch
from mpi_discsp.experiments.generators.pairs import draw_pairs, in_order, pair_count
from mpi_discsp.model.arrays import BoolArray, IntArray
from mpi_discsp.model.constraints import Kind
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.limits import MAX_CONSTRAINTS, MAX_VARIABLES
from mpi_discsp.model.names import Numbered
from mpi_discsp.model.problem import ConstraintColumns, Problem

_CYCLE = 5
_USUAL_CONNECTIVITY = 4.0


@dataclass(frozen=True, kw_only=True)
class Coloring(Generator):
    """A random graph to colour."""

    name = "coloring"
    vertices: int = parameter(100, int, 1, MAX_VARIABLES, "number of vertices")
    connectivity: float | None = parameter(
        None, float, 0, MAX_VARIABLES, "mean degree (4 unless this or the edges are given)"
    )
    edges: int | None = parameter(None, int, 0, MAX_CONSTRAINTS, "number of edges")
    colors: int = parameter(3, int, 2, 1000, "number of colours")
    planted: bool = switch("draw only edges that a hidden colouring allows")
    flaw: bool = switch("hide one small subgraph that needs a colour more")
    locality: int | None = parameter(
        None, int, 1, MAX_VARIABLES, "join only vertices at most this far apart on a ring"
    )

    @property
    def _edge_count(self) -> int:
        if self.edges is not None:
            return self.edges
        degree = _USUAL_CONNECTIVITY if self.connectivity is None else self.connectivity
        return round(self.vertices * degree / 2)

    @property
    def _reach(self) -> int:
        return self.locality or self.vertices

    def check(self) -> None:
        if self.edges is not None and self.connectivity is not None:
            raise InputError("both edges and connectivity are given", "Leave one of them out")
        room = min(pair_count(self.vertices, self._reach), MAX_CONSTRAINTS)
        if self._edge_count > room:
            raise self._too_dense(room)
        size, edges = self.colors + _CYCLE - 2, len(_flaw_shape(self.colors)) if self.flaw else 0
        if self.flaw and (size > min(self.vertices, self._reach + 1) or edges > self._edge_count):
            raise InputError(
                f"the flaw, of {size} vertices and {edges:,} edges, does not fit in the graph",
                "Give more vertices, more edges or a wider locality",
            )

    def _too_dense(self, room: int) -> InputError:
        cause = f"the graph has room for {room:,} edges, not {self._edge_count:,}"
        return InputError(cause, "Ask for fewer edges or more vertices")

    def draw(self, random: np.random.Generator, title: str) -> Problem:
        size = self.vertices
        hidden = random.permutation(size) % self.colors
        flaw = self._flaw(random) if self.flaw else np.empty((0, 2), np.int64)

        def allowed(low: IntArray, high: IntArray) -> BoolArray:
            fresh = ~np.isin(low * size + high, flaw[:, 0] * size + flaw[:, 1])
            return fresh & (hidden[low] != hidden[high]) if self.planted else fresh

        others = draw_pairs(random, size, self._edge_count - len(flaw), self._reach, allowed)
        edges = in_order(np.concatenate([flaw, others]), size)
        if len(edges) < self._edge_count:
            raise self._too_dense(len(edges))
        return Problem(
            variable_names=Numbered("v", 1, size),
            domains=[Domain.between(0, self.colors - 1)],
            domain_of=np.zeros(size, np.int32),
            constraints=ConstraintColumns.binary(Kind.NOT_EQUAL, edges, [0]),
            title=title,
        )

    def _flaw(self, random: np.random.Generator) -> IntArray:
        """Return the flaw's edges, on random vertices that are all within reach of each other."""
        window = min(self.vertices, self._reach + 1)
        places = random.choice(window, self.colors + _CYCLE - 2, replace=False)
        vertices = (random.integers(self.vertices) + places) % self.vertices
        return np.sort(vertices[np.array(_flaw_shape(self.colors))], axis=1)


def _flaw_shape(colors: int) -> list[tuple[int, int]]:
    """Return an odd cycle, which takes three colours, joined to a clique that takes all but two.

    It holds no clique of colors + 1 vertices, so looking for cliques does not give it away.
    """
    cycle, hub = range(_CYCLE), range(_CYCLE, _CYCLE + colors - 2)
    return [*((x, (x + 1) % _CYCLE) for x in cycle), *product(cycle, hub), *combinations(hub, 2)]
