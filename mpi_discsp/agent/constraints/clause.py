# cython: language_level=3
"""Clauses over variables from 0 to 1. The parameters are the value wanted of each variable."""

from __future__ import annotations

from mpi_discsp.agent.constraints.cost_by_value import CostByValue
from mpi_discsp.agent.constraints.encoding import KindEncoder
from mpi_discsp.agent.constraints.violation import Violation
from mpi_discsp.agent.lcg import literals as lit


class ClauseViolation(Violation):
    def is_violated(self, c: int) -> bool:
        return not self._holds_without(c, -1)

    def charge(self, c: int, place: int, weight: int, costs: CostByValue) -> None:
        if not self._holds_without(c, place):
            wanted = self.network.read_parameters(c).take(self.network.arity(c))
            costs.add(1 - wanted[place], 1 - wanted[place], weight, 0)

    def _holds_without(self, c: int, skipped: int) -> bool:
        wanted = self.network.read_parameters(c)
        for place in range(self.network.arity(c)):
            if wanted.next() == self.value(c, place) and place != skipped:
                return True
        return False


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
