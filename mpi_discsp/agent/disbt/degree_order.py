# cython: language_level=3
"""The degree order, a rival of the weight order that needs no breakout.

A variable's degree is the number of constraints on it. The order begins at the greatest degree,
and grows by the neighbour of greatest degree, with the same messages as the weight order.
"""

from __future__ import annotations

import numpy as np

from mpi_discsp.agent.core.search import SearchContext
from mpi_discsp.agent.disbt.actions import CALLER, FIRST
from mpi_discsp.agent.disbt.weight_order import WeightOrder


class DegreeOrder(WeightOrder):
    def __init__(self, context: SearchContext) -> None:
        WeightOrder.__init__(self, context)
        scopes = self.network.view.share.constraints.scopes
        degrees = np.bincount(scopes, minlength=self.network.variables)
        self._degree = self._arena.ints(degrees)
        self._by_degree = self._arena.ints(np.argsort(-degrees, kind="stable"))
        self._passed = 0  # So many of those are ghosts or have joined.

    def start(self, focus: int) -> None:
        self._elect_root()

    def _sum_with(self, x: int, c: int) -> int:
        return self._degree[x]

    def _bid(self) -> int:
        return self._degree[self._greatest_left()]

    def _take_own_root(self) -> None:
        self.register[CALLER] = self.network.agent
        self._add_var(self._greatest_left(), self.register[FIRST], -1)

    def _greatest_left(self) -> int:
        """Return the first own variable of greatest degree among those that have not joined."""
        assert self.first_unplaced() >= 0
        x = self._by_degree[self._passed]
        while not self.network.mine(x) or self.position[x] >= 0:
            self._passed += 1
            x = self._by_degree[self._passed]
        return x
