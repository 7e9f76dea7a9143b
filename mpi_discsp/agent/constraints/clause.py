# cython: language_level=3
"""Clauses over variables from 0 to 1. The parameters are the value wanted of each variable."""

from __future__ import annotations

from mpi_discsp.agent.constraints.cost_by_value import CostByValue
from mpi_discsp.agent.constraints.encoding import KindEncoder
from mpi_discsp.agent.constraints.violation import Violation
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.model.arrays import IntArray


class ClauseViolation(Violation):
    def __init__(self, network: Network, values: IntArray, graded: bool) -> None:
        Violation.__init__(self, network, values, graded)
        self._true_literals = self.arena.new_ints(network.constraints, 0)

    def check(self, c: int) -> bool:
        wanted = self.network.read_parameters(c)
        self._true_literals[c] = 0
        for place in range(self.network.arity(c)):
            self._true_literals[c] += wanted.next() == self.value(c, place)
        self.effort += self.network.arity(c)
        return self.is_violated(c)

    def update(self, c: int, place: int, old: int) -> None:
        self._true_literals[c] += 1 if self.value(c, place) == self._wanted(c, place) else -1
        self.effort += 1

    def is_violated(self, c: int) -> bool:
        return self._true_literals[c] == 0

    def charge(self, c: int, place: int, weight: int, costs: CostByValue) -> bool:
        wanted = self._wanted(c, place)
        if self._true_literals[c] == (self.value(c, place) == wanted):
            costs.add(1 - wanted, 1 - wanted, weight, 0)
        self.effort += 1
        return True

    def _wanted(self, c: int, place: int) -> int:
        return self.network.read_parameters(c).take(self.network.arity(c))[place]


class ClauseEncoder(KindEncoder):
    def encode(self, c: int) -> None:
        wanted = self.network.read_parameters(c)
        for place in range(self.network.arity(c)):
            view = self.variables.bounded_view(self.network.variable(c, place))
            is_one = self.encoder.at_least(view, 1)
            self.encoder.clause.push(is_one if wanted.next() else lit.negation(is_one))
        self.encoder.add_clause()


VIOLATION = ClauseViolation
ENCODER = ClauseEncoder
