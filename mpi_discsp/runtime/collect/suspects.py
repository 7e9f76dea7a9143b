"""Where an undecided problem is most likely unsolvable, as far as breakout's weights tell.

A suspect starts at a heavy constraint and grows by variables as in Algorithm 2, until it meets the
weight sum condition. No two suspects share a variable.
"""

from __future__ import annotations

from collections import Counter
from typing import Final

import numpy as np

from mpi_discsp.model.arrays import IntArray, row_of_items, take_rows
from mpi_discsp.model.blocks import blocks_of
from mpi_discsp.model.problem import ConstraintColumns, Problem
from mpi_discsp.model.weights import meets_weight_sum_condition
from mpi_discsp.runtime.outcome import Suspect

_MOST_SUSPECTS: Final = 10
_MOST_STARTS: Final = 30
_MOST_GROWTH: Final = 200  # So many variables may join those of the first constraint.
_MOST_EDGES: Final = 50_000  # The heaviest constraints guide growth, up to so many scope items.


def suspects_of(problem: Problem, weights: IntArray, breakouts: IntArray) -> tuple[Suspect, ...]:
    """Return the suspects in the order of their heaviest constraints.

    `breakouts` holds, for each agent, the steps that its team took; 0 if that team is solved.
    """
    assert problem.owner is not None
    columns = problem.constraints
    heavy = np.flatnonzero(weights > 1)
    steps = breakouts[problem.owner[columns.scopes[columns.scope_offsets[heavy]]]]
    heavy = _heaviest(columns, weights, heavy[steps > 0])
    offsets, items = take_rows(columns.scope_offsets, columns.scopes, heavy)
    scopes = {c: items[offsets[i] : offsets[i + 1]].tolist() for i, c in enumerate(heavy.tolist())}
    graph = _HeavyGraph(scopes, weights)
    grown: list[tuple[set[int], int]] = []
    for _ in range(_MOST_STARTS):
        if len(grown) < _MOST_SUSPECTS and (start := graph.next_start()) >= 0:
            needed = int(breakouts[problem.owner[columns.scope(start)[0]]])
            if variables := graph.grow(start, needed):
                grown.append((variables, needed))
    return _completed(problem, weights, grown) if grown else ()


def _heaviest(columns: ConstraintColumns, weights: IntArray, heavy: IntArray) -> IntArray:
    if len(heavy) > _MOST_EDGES:
        heavy = heavy[weights[heavy] >= np.partition(weights[heavy], -_MOST_EDGES)[-_MOST_EDGES]]
    heavy = heavy[np.argsort(-weights[heavy], kind="stable")]
    edges = np.cumsum(columns.scope_offsets[heavy + 1] - columns.scope_offsets[heavy])
    return heavy[: np.searchsorted(edges, _MOST_EDGES) + 1]


class _HeavyGraph:
    def __init__(self, scopes: dict[int, list[int]], weights: IntArray) -> None:
        self._scopes, self._weights = scopes, weights
        self._starts = iter(scopes)
        self._incident: dict[int, list[int]] = {}
        for c, scope in scopes.items():
            for x in scope:
                self._incident.setdefault(x, []).append(c)
        self._taken: set[int] = set()  # These belong to a suspect.
        self._visited: set[int] = set()  # These were reached by some growth.

    def next_start(self) -> int:
        return next((c for c in self._starts if self._visited.isdisjoint(self._scopes[c])), -1)

    def grow(self, start: int, breakouts: int) -> set[int]:
        """Grow a suspect, which is empty if the weight sum condition is out of reach."""
        variables, inside, joining = set[int](), list[int](), self._scopes[start]
        sums: Counter[int] = Counter()
        outside: dict[int, int] = {}  # It counts a constraint's variables that have yet to join.
        for _ in range(_MOST_GROWTH):
            for x in joining:
                variables.add(x)
                inside += self._join(x, sums, outside)
            self._visited.update(joining)
            if meets_weight_sum_condition(self._weights[inside], breakouts):
                self._taken |= variables
                return variables
            if not (near := sums.keys() - variables):
                break
            joining = [max(near, key=lambda x: (sums[x], -x))]
        return set()

    def _join(self, x: int, sums: Counter[int], outside: dict[int, int]) -> list[int]:
        """Return the constraints that now lie wholly inside."""
        for c in self._incident[x]:
            if c not in outside and self._taken.isdisjoint(self._scopes[c]):
                outside[c] = len(self._scopes[c])
                sums.update(dict.fromkeys(self._scopes[c], int(self._weights[c]) - 1))
            if c in outside:
                outside[c] -= 1
        return [c for c in self._incident[x] if outside.get(c) == 0]


def _completed(
    problem: Problem, weights: IntArray, grown: list[tuple[set[int], int]]
) -> tuple[Suspect, ...]:
    """Give each suspect all the constraints among its variables (Definition 2), in one pass."""
    columns, labels = problem.constraints, np.full(problem.size, -1, np.int8)
    for label, (variables, _) in enumerate(grown):
        labels[list(variables)] = label
    marked = []
    for start, block in blocks_of(columns):
        found = labels[block.scopes]
        marked.append((start + row_of_items(block.scope_offsets)[found >= 0], found[found >= 0]))
    rows, marks = map(np.concatenate, zip(*marked, strict=True))
    suspects = []
    for label, (variables, breakouts) in enumerate(grown):
        near, counts = np.unique(rows[marks == label].astype(np.int64), return_counts=True)
        inside = near[counts == columns.scope_offsets[near + 1] - columns.scope_offsets[near]]
        total = int(weights[inside].sum())
        suspects.append(Suspect(np.array(sorted(variables)), inside, total, breakouts))
    return tuple(suspects)
