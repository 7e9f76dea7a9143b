# cython: language_level=3
"""The interface of a kind's violation violation.

A violation counts 1, as in the paper. Graded, it counts by how far the constraint is from holding,
which gives breakout a slope to follow.
"""

from __future__ import annotations

from mpi_discsp.agent.constraints.cost_by_value import CostByValue
from mpi_discsp.agent.core.arena import Arena, Ints
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.agent.core.network import Network
from mpi_discsp.model.arrays import IntArray


class Violation:
    def __init__(self, network: Network, values: IntArray, graded: bool) -> None:
        self.network = network
        self.graded = graded
        self._arena = Arena()
        self.values: Ints = self._arena.ints(values)  # FAR where a variable has none yet
        self.scratch = Vec()

    def violated(self, c: int) -> bool:
        """Only all-different and cumulative may be asked while some variables have no value."""
        raise NotImplementedError

    def charge(self, c: int, place: int, weight: int, costs: CostByValue) -> None:
        """Add what each value of one variable would cost, up to a constant."""
        raise NotImplementedError

    def effort(self, c: int) -> int:
        """Roughly how many steps either of the two takes."""
        return self.network.arity(c)

    def value(self, c: int, place: int) -> int:
        return self.values[self.network.variable(c, place)]

    def charge_scratch(self, cost: int, costs: CostByValue) -> None:
        """Charge each value in the scratch list, once."""
        self.scratch.sort()
        for at in range(self.scratch.size):
            if at == 0 or self.scratch.data[at] != self.scratch.data[at - 1]:
                costs.add(self.scratch.data[at], self.scratch.data[at], cost, 0)
