# cython: language_level=3
"""Simulated annealing on tables of costs, in ever longer rounds that start from the best so far.

A violated constraint costs its weight, which rises while it stays violated, as in breakout.
"""

from __future__ import annotations

from typing import Final

import numpy as np

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Arena
from mpi_discsp.agent.core.codes import ENDLESS
from mpi_discsp.model.arrays import IntArray, offsets_of, row_of_items
from mpi_discsp.model.objective.factors import Factor
from mpi_discsp.model.view import Share

VIOLATED: Final = -1  # It stands for an infinite cell.
FIRST_SWEEPS: Final = 8  # Each later round has twice the sweeps of the last.
REPAIR_SWEEPS: Final = 64  # A round that ends with violations may go on for so many.
LEAST_WEIGHT: Final = 4  # Each round begins by halving the weights, but not below this.
HOTTEST: Final = 0.5  # These two are shares of a table's usual range of costs.
COLDEST: Final = 0.03
CELLS_PER_CHECK: Final = 2  # So many take as long as a check of the learning search.
CHANCES: Final = 4096  # The exponential distribution is tabulated at so many points.


class TableAnnealing:
    """The user's variables are the first so many of the share, and a value goes by its place."""

    def __init__(self, factors: list[Factor], share: Share, variables: int, seed: int) -> None:
        arena = Arena()
        self._arena: Arena = arena
        self._variables, self._factors = variables, len(factors)
        kinds, kind_of = np.unique(share.domain_of[:variables], return_inverse=True)
        self._domains = [np.fromiter(share.domains[kind], np.int64) for kind in kinds.tolist()]
        self._domain_of: IntArray = kind_of
        self._sizes = arena.longs(np.array([*map(len, self._domains)], np.int64)[kind_of])
        self._places = arena.new_longs(variables, 0)
        self._best: IntArray = np.zeros(variables, np.int64)
        self._best_places = arena.longs(self._best)
        self._best_cost = ENDLESS
        self.has_proposal = False  # Its best solution is better than the incumbent.
        self._cell_of = arena.new_longs(len(factors), 0)  # This is each table's present cell.
        self._weights = arena.new_longs(len(factors), 0)
        self._cost = 0
        self._violations = 0
        self._sweeps = FIRST_SWEEPS // 2  # The present round has so many, and some are left.
        self._sweeps_left = 0
        self._draw: int = packing.low(seed)
        # A move is taken if its loss is below the temperature times one of these.
        self._tolerances = arena.floats(-np.log((np.arange(CHANCES) + 0.5) / CHANCES))
        self._store(factors)

    def _store(self, factors: list[Factor]) -> None:
        arena = self._arena
        firsts = offsets_of(np.array([factor.cells.size for factor in factors], np.int64))
        cells = np.concatenate([factor.cells.ravel() for factor in factors])
        cells[np.isinf(cells)] = VIOLATED
        ranges = np.maximum.reduceat(cells, firsts[:-1])
        self._scale: float = np.median(ranges[ranges > 0]) if ranges.max() > 0 else 1
        self._first_cell = arena.longs(firsts)
        self._cells = arena.longs(cells.astype(np.int64))
        scopes = np.array([x for factor in factors for x in factor.scope], np.int64)
        strides = np.array([stride for factor in factors for stride in factor.strides()], np.int64)
        tables = row_of_items(offsets_of(np.array([len(factor.scope) for factor in factors])))
        order = np.argsort(scopes, kind="stable")
        self._first_edge = arena.longs(offsets_of(np.bincount(scopes, minlength=self._variables)))
        self._edge_table = arena.longs(tables[order].astype(np.int64))
        self._edge_stride = arena.longs(strides[order])

    def _random(self, bound: int) -> int:
        self._draw = packing.scrambled(packing.low(self._draw + 1))
        return packing.high(self._draw * bound)

    def compare_with(self, values: IntArray) -> None:
        """Take the incumbent as the best, unless something better has been found here."""
        places = np.zeros(self._variables, np.int64)
        for kind, domain in enumerate(self._domains):
            chosen = np.flatnonzero(self._domain_of == kind)
            places[chosen] = np.searchsorted(domain, values[chosen])
        present = np.zeros(self._variables, np.int64)
        for x in range(self._variables):
            present[x] = self._places[x]
        self._go_to(places)
        assert self._violations == 0
        self.has_proposal = self._best_cost < self._cost
        if self._cost < self._best_cost:
            self._keep_as_best()
        self._go_to(present)

    def _go_to(self, places: IntArray) -> None:
        arena = Arena()
        place = arena.longs(places)
        for table in range(self._factors):
            self._cell_of[table] = self._first_cell[table]
        for x in range(self._variables):
            self._places[x] = place[x]
            for edge in range(self._first_edge[x], self._first_edge[x + 1]):
                self._cell_of[self._edge_table[edge]] += place[x] * self._edge_stride[edge]
        self._cost = 0
        self._violations = 0
        for table in range(self._factors):
            self._count(self._cells[self._cell_of[table]], 1)

    def _count(self, cell: int, sign: int) -> None:
        if cell == VIOLATED:
            self._violations += sign
        else:
            self._cost += sign * cell

    def _keep_as_best(self) -> None:
        self._best_cost = self._cost
        for x in range(self._variables):
            self._best_places[x] = self._places[x]

    def take_proposal(self) -> IntArray:
        """Return rows of a variable and its value."""
        self.has_proposal = False
        firsts = offsets_of(np.array([*map(len, self._domains)], np.int64))
        values = np.concatenate(self._domains)[firsts[self._domain_of] + self._best]
        return np.column_stack([np.arange(self._variables), values])

    def step(self) -> int:
        """Make a sweep. Returns the effort, which is negated if there is a new best solution."""
        is_repairing = self._violations > 0 and self._sweeps_left > -REPAIR_SWEEPS
        if self._sweeps_left <= 0 and not is_repairing:
            self._begin_round()
        self._sweeps_left -= 1
        progress = 1.0 * max(self._sweeps_left, 0) / self._sweeps
        temperature: float = self._scale * COLDEST * (HOTTEST / COLDEST) ** progress
        for x in range(self._variables):
            if self._sizes[x] > 1:
                self._try_move(x, temperature)
        if self._violations:
            for table in range(self._factors):
                if self._cells[self._cell_of[table]] == VIOLATED:
                    self._weights[table] += 1
        effort = 1 + (self._first_edge[self._variables] + self._variables) // CELLS_PER_CHECK
        if self._violations or self._cost >= self._best_cost:
            return effort
        self._keep_as_best()
        self.has_proposal = True
        return -effort

    def _begin_round(self) -> None:
        self._sweeps *= 2
        self._sweeps_left = self._sweeps
        self._go_to(self._best)
        for table in range(self._factors):
            self._weights[table] = max(LEAST_WEIGHT, self._weights[table] // 2)

    def _price(self, table: int, cell: int) -> float:
        if self._cells[cell] == VIOLATED:
            return self._scale * self._weights[table]
        return self._cells[cell]

    def _try_move(self, x: int, temperature: float) -> None:
        place = self._random(self._sizes[x] - 1)
        change = place + (place >= self._places[x]) - self._places[x]
        loss = 0.0
        for edge in range(self._first_edge[x], self._first_edge[x + 1]):
            table = self._edge_table[edge]
            cell = self._cell_of[table]
            loss += self._price(table, cell + change * self._edge_stride[edge])
            loss -= self._price(table, cell)
        if loss > temperature * self._tolerances[self._random(CHANCES)]:
            return
        self._places[x] += change
        for edge in range(self._first_edge[x], self._first_edge[x + 1]):
            table = self._edge_table[edge]
            self._count(self._cells[self._cell_of[table]], -1)
            self._cell_of[table] += change * self._edge_stride[edge]
            self._count(self._cells[self._cell_of[table]], 1)
