# cython: language_level=3
"""Violations of a general expression. Ranges of values that all agree are charged at once."""

from __future__ import annotations

from mpi_discsp.agent.constraints.cost_by_value import CostByValue
from mpi_discsp.agent.constraints.violation import Violation
from mpi_discsp.agent.core.intervals import Intervals
from mpi_discsp.agent.core.network import Network
from mpi_discsp.model.arrays import IntArray


class ExpressionViolation(Violation):
    def __init__(self, network: Network, values: IntArray, graded: bool) -> None:
        Violation.__init__(self, network, values, graded)
        self._intervals = Intervals(network)
        self._root = 0

    def violated(self, c: int) -> bool:
        self._assume_values(c)
        return self._intervals.truth(self._root) == 0

    def charge(self, c: int, place: int, weight: int, costs: CostByValue) -> None:
        self._assume_values(c)
        x = self.network.variable(c, place)
        self._charge_range(x, place, costs.low, costs.high, weight, costs)

    def effort(self, c: int) -> int:
        row = self.network.row[c]
        return 16 * (self.network.row_start[row + 1] - self.network.row_start[row])

    def _assume_values(self, c: int) -> None:
        self._root = self.network.row_start[self.network.row[c]]
        self._intervals.widen(self.network.arity(c))
        for place in range(self.network.arity(c)):
            self._intervals.assume(place, self.value(c, place), self.value(c, place))

    def _charge_range(
        self, x: int, place: int, low: int, high: int, weight: int, costs: CostByValue
    ) -> None:
        self._intervals.assume(place, low, high)
        truth = self._intervals.truth(self._root)
        if truth == 0:
            costs.add(low, high, weight, 0)
        elif truth < 0:
            middle = (low + high) >> 1
            below = self.network.domains.floor(x, middle)
            above = self.network.domains.ceiling(x, middle + 1)
            self._charge_range(x, place, low, below, weight, costs)
            self._charge_range(x, place, above, high, weight, costs)
