# cython: language_level=3
"""All-different. It has no parameters."""

from __future__ import annotations

from typing import Final

import numpy as np

from mpi_discsp.agent.constraints.cost_by_value import CostByValue
from mpi_discsp.agent.constraints.cumulative import CumulativeEncoder
from mpi_discsp.agent.constraints.encoding import KindEncoder
from mpi_discsp.agent.constraints.matching import HallCheck
from mpi_discsp.agent.constraints.profile import ProfileViolation
from mpi_discsp.agent.core.network import Network
from mpi_discsp.model.arrays import IntArray

MIN_MATCHED: Final = 4  # Among fewer variables, learning finds a Hall set at once.


class AllDifferentViolation(ProfileViolation):
    """If graded, it counts the pairs that are equal."""

    def __init__(self, network: Network, values: IntArray, graded: bool) -> None:
        ProfileViolation.__init__(self, network, values, graded)
        self.durations = self.arena.new_longs(network.variables, 1)
        self.demands = self.durations

    def load(self, c: int) -> None:
        """Do nothing, since the capacity, the durations and the demands are always 1."""

    def charge_step(self, step: int, place: int, weight: int, costs: CostByValue) -> None:
        costs.add(self.times.at(step), self.times.at(step + 1) - 1, weight * self.loads.at(step), 0)


class AllDifferentEncoder(KindEncoder):
    def encode(self, c: int) -> None:
        scope = self.network.view.share.constraints.scope(c)
        self.encoder.propagation.values.require_distinct(c)
        listed = self.is_listed(c)
        if listed:
            for place in range(self.network.arity(c)):
                self.variables.use_values(self.network.variable(c, place), False)
            self.count_values(scope)
        else:
            # Variables with wide domains are tasks of length 1 on one machine.
            ones = np.ones(len(scope), np.int64)
            CumulativeEncoder(self.encoder).add_resource(scope, ones, ones, 1)
        if len(scope) < MIN_MATCHED:
            return
        number = self.encoder.propagation.add(HallCheck(self.encoder, scope, listed))
        for x in scope.tolist():
            if listed:
                self.encoder.subscribe_to_values(number, x)
            else:
                self.encoder.subscribe_to_bounds(number, x)

    def is_listed(self, c: int) -> bool:
        """Say whether the encoding has a Boolean for each variable and value."""
        pairs = 0
        for place in range(self.network.arity(c)):
            pairs += self.network.domains.size(self.network.variable(c, place))
        is_small: bool = pairs <= self.encoder.solver.tuning.max_listed_pairs
        return is_small and self.variables.can_list_scope(c)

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
