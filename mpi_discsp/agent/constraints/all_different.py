# cython: language_level=3
"""All-different. It has no parameters."""

from __future__ import annotations

import numpy as np

from mpi_discsp.agent.constraints.cost_by_value import CostByValue
from mpi_discsp.agent.constraints.cumulative import CumulativeEncoder
from mpi_discsp.agent.constraints.encoding import KindEncoder
from mpi_discsp.agent.constraints.violation import Violation
from mpi_discsp.agent.core.codes import UNASSIGNED
from mpi_discsp.model.arrays import IntArray


class AllDifferentViolation(Violation):
    """If graded, it counts the pairs that are equal."""

    def is_violated(self, c: int) -> bool:
        return self._clashes_without(c, -1)

    def accepts_partial(self) -> bool:
        return True

    def charge(self, c: int, place: int, weight: int, costs: CostByValue) -> None:
        if self.graded:
            for other in range(self.network.arity(c)):
                if other != place:
                    costs.add(self.value(c, other), self.value(c, other), weight, 0)
        elif not self._clashes_without(c, place):
            self.charge_scratch(weight, costs)

    def _clashes_without(self, c: int, skipped: int) -> bool:
        """This leaves the other variables' values in the scratch list."""
        self.scratch.clear()
        for place in range(self.network.arity(c)):
            if place != skipped and self.value(c, place) != UNASSIGNED:
                self.scratch.push(self.value(c, place))
        self.scratch.sort()
        for index in range(1, self.scratch.size):
            if self.scratch.at(index) == self.scratch.at(index - 1):
                return True
        return False


class AllDifferentEncoder(KindEncoder):
    def encode(self, c: int) -> None:
        scope = self.network.view.share.constraints.scope(c)
        self.encoder.propagation.values.require_distinct(c)
        if self.variables.can_list_scope(c):
            for place in range(self.network.arity(c)):
                self.variables.use_values(self.network.variable(c, place), False)
            self.count_values(scope)
        else:
            # Variables with wide domains are tasks of length 1 on one machine.
            ones = np.ones(len(scope), np.int64)
            CumulativeEncoder(self.encoder).add_resource(scope, ones, ones, 1)

    def count_values(self, variables: IntArray) -> None:
        """Add the pigeonhole argument for listed variables that all differ.

        With fewer values than variables they fail, and with as many every value must be taken.
        """
        share = self.network.view.share
        numbers = set(share.domain_of[variables].tolist())
        values = sorted({value for number in numbers for value in share.domains[number]})
        if len(values) < len(variables):
            self.encoder.add_clause()
        elif len(values) == len(variables):
            for value in values:
                for x in variables.tolist():
                    self.encoder.clause.push(self.variables.equals(x, value))
                self.encoder.add_clause()


VIOLATION = AllDifferentViolation
ENCODER = AllDifferentEncoder
