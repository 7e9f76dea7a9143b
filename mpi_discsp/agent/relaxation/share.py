"""One agent's side of the decomposition: its own columns, under the rows that only it knows.

A *public row* is one of a constraint with several owners. It is named by the pair of its
constraint's id and its number there. The agent's other rows tie its columns into *blocks*. Of a
block, the master learns only what some of its points add to the public rows.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.lcg.solver import Solver
from mpi_discsp.agent.relaxation.extraction import DOMAIN_ROW, Relaxation
from mpi_discsp.agent.relaxation.local import Grounds
from mpi_discsp.agent.relaxation.programs import Budget, Program, Steps, scales_of
from mpi_discsp.agent.relaxation.system import PRECISION, Floats, Terms
from mpi_discsp.model.arrays import IntArray, places_in


class Offer(NamedTuple):
    """What an agent tells the master. Each field is a table, and a key is unique to its agent."""

    rows: IntArray  # The agent keeps these public rows: name, limit, is an equation, scale.
    loose: IntArray  # These columns are in no block: key, low, high.
    loose_terms: IntArray  # key, name, coefficient
    points: IntArray  # A block's key, a name, and the bits of what its new point adds to that row.


class Share:
    def __init__(self, solver: Solver, relaxation: Relaxation) -> None:
        self._solver, self._relaxation = solver, relaxation
        view, system = solver.network.view, relaxation.system
        self._agent, terms, constraints = view.agent, system.terms, relaxation.constraints
        self._own = view.mine[relaxation.parents]
        is_public = np.append(view.share.constraints_on(~view.mine), False)
        self._is_public = is_public[np.where(constraints == DOMAIN_ROW, -1, constraints)]
        public = constraints[self._is_public]
        self._names = packing.pairs(view.share.constraint_ids[public], _numbers_within(public))
        columns = view.share.constraints
        self._is_kept = view.mine[columns.scopes[columns.scope_offsets[public]]]
        self._public = terms.where(self._own[terms.columns]).of_rows(self._is_public)
        self._is_private = np.zeros(len(constraints), np.bool_)
        self._is_private[terms.rows[self._own[terms.columns]]] = True
        self._is_private &= ~self._is_public
        self._private = system.of_rows(self._is_private)
        self._blocks = _blocks_of(self._private.terms, len(self._own))
        self._program = Program(self._private.rows)
        self._program.add_columns(self._private.terms, system.lows, system.highs)
        self._loose = self._told_blocks = constraints[:0]  # A key's number is a place in these.
        self._points: list[Floats] = []
        self.grounds = Grounds(constraints[:0], constraints[:0])  # The last bound rests on these.

    def first_offer(self, point: Floats) -> Offer:
        """The point must meet the private rows."""
        system, kept = self._relaxation.system.of_rows(self._is_public), self._is_kept
        scales = np.minimum(np.ceil(scales_of(system)), PRECISION).astype(np.int64)
        rows = np.column_stack([self._names, system.rows.limits, system.rows.is_equation, scales])
        terms = self._public.where(self._blocks[self._public.columns] < 0)
        loose, numbers = np.unique(terms.columns, return_inverse=True)
        self._loose = loose
        bounds = [self._keys(np.arange(len(loose))), system.lows[loose], system.highs[loose]]
        named = [self._keys(numbers), self._names[terms.rows], terms.coefficients]
        return Offer(rows[kept], np.column_stack(bounds), np.column_stack(named), self._tell(point))

    def price(self, prices: IntArray, budget: Budget) -> Steps[tuple[int, IntArray] | None]:
        """Take rows of a name and a multiplier, in order of name. Return an exact lower bound on
        this agent's part of the public rows' weighted sum, and its blocks' cheapest points."""
        places, columns = places_in(prices[:, 0], self._names), len(self._own)
        multipliers = np.append(prices[:, 1], 0)[places].astype(object)
        sums = self._public.weighted_sum(multipliers, columns)
        found, point = np.zeros(len(self._private.rows)), np.zeros(columns)
        if len(found):
            self._program.set_costs(sums.astype(float) / PRECISION)
            if not (yield from self._program.solve(budget)):
                return None
            found, point = self._program.multipliers(), self._program.point()
        private = self._private.rows.rounded(found, 1)
        sums += self._private.terms.weighted_sum(private, columns)
        used = np.zeros(len(self._is_public), np.bool_)
        used[self._is_public], used[self._is_private] = multipliers != 0, private != 0
        self.grounds = Grounds.of(self._solver, self._relaxation, used, sums)
        bound = self._private.least(sums) - self._private.rows.weighted_limit(private)
        return bound, self._tell(point)

    def _tell(self, point: Floats) -> IntArray:
        """Every block that is in a public row gets a point, even if that adds nothing."""
        self._points.append(point)
        terms = self._public.where(self._blocks[self._public.columns] >= 0)
        pairs = packing.pairs(self._blocks[terms.columns], terms.rows)
        pairs, places = np.unique(pairs, return_inverse=True)
        sums = np.bincount(places, terms.coefficients * point[terms.columns], len(pairs))
        blocks, rows = packing.halves(pairs)
        _, firsts, numbers = np.unique(blocks, return_index=True, return_inverse=True)
        self._told_blocks = blocks[firsts]
        told = sums != 0
        told[firsts] = True
        bits = sums.astype(np.float64).view(np.int64)
        return np.compress(told, np.column_stack([self._keys(numbers), self._names[rows], bits]), 0)

    def _keys(self, numbers: IntArray) -> IntArray:
        return packing.pairs(numbers, self._agent)

    def preferences(self, loose: IntArray, blocks: IntArray) -> tuple[IntArray, IntArray]:
        """Take rows of a key and a value, and rows of a block's key and the number of a point.

        Return this agent's columns, as variables of the solver, and their values.
        """
        point = self._points[0].copy()
        chosen = np.zeros(len(self._own) + 1, np.int64)
        numbers, agents = packing.halves(blocks[:, 0])
        chosen[self._told_blocks[numbers[agents == self._agent]]] = blocks[agents == self._agent, 1]
        for number in np.unique(chosen).tolist():
            taken = (self._blocks >= 0) & (chosen[self._blocks] == number)
            point[taken] = self._points[number][taken]
        numbers, agents = packing.halves(loose[:, 0])
        point[self._loose[numbers[agents == self._agent]]] = loose[agents == self._agent, 1]
        return self._relaxation.variables[self._own], np.rint(point[self._own]).astype(np.int64)


def _numbers_within(groups: IntArray) -> IntArray:
    """Number the items of each group from 0, in their order."""
    order = np.argsort(groups, kind="stable")
    numbers = np.empty(len(groups), np.int64)
    numbers[order] = np.arange(len(groups)) - np.searchsorted(groups[order], groups[order])
    return numbers


def _blocks_of(terms: Terms, columns: int) -> IntArray:
    """Return for each column one that stands for its connected part, or -1 if it is in no row."""
    parents = list(range(columns))

    def root(column: int) -> int:
        while parents[column] != column:
            parents[column] = column = parents[parents[column]]
        return column

    firsts: dict[int, int] = {}
    for row, column in zip(terms.rows.tolist(), terms.columns.tolist(), strict=True):
        parents[root(column)] = root(firsts.setdefault(row, column))
    blocks = np.full(columns, -1, np.int64)
    blocks[terms.columns] = [root(column) for column in terms.columns.tolist()]
    return blocks
