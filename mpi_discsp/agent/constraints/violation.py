# cython: language_level=3
"""The interface through which breakout and SyncDisBT evaluate a constraint that has no band.

A violation counts 1, as in the paper. If it is *graded*, it counts by how far the constraint is
from holding, which gives breakout a slope to follow.
"""

from __future__ import annotations

from mpi_discsp.agent.constraints import registry
from mpi_discsp.agent.constraints.cost_by_value import CostByValue
from mpi_discsp.agent.core.arrays import Arena, Ints, Vec
from mpi_discsp.agent.core.network import Network
from mpi_discsp.model.arrays import IntArray


class Violation:
    """One object serves all the constraints of its kind in a network."""

    def __init__(self, network: Network, values: IntArray, graded: bool) -> None:
        self.network = network
        self.graded = graded
        self._arena = Arena()
        self.values: Ints = self._arena.ints(values)
        self.scratch = Vec()

    def is_violated(self, c: int) -> bool:
        raise NotImplementedError

    def charge(self, c: int, place: int, weight: int, costs: CostByValue) -> None:
        """Add what each value of the variable at a place would cost, up to a constant."""
        raise NotImplementedError

    def accepts_partial(self) -> bool:
        """Say whether `is_violated` may be asked while some variables are UNASSIGNED."""
        return False

    def effort(self, c: int) -> int:
        """Return roughly how many steps `is_violated` or `charge` takes."""
        return self.network.arity(c)

    def value(self, c: int, place: int) -> int:
        return self.values[self.network.scope[self.network.scope_start[c] + place]]

    def charge_scratch(self, cost: int, costs: CostByValue) -> None:
        """Charge each distinct value in the scratch list."""
        self.scratch.sort()
        for index in range(self.scratch.size):
            value = self.scratch.at(index)
            if index == 0 or value != self.scratch.at(index - 1):
                costs.add(value, value, cost, 0)


class Violations:
    """Makes each kind's `Violation` when first needed, since there may be many agents."""

    def __init__(self, network: Network, values: IntArray, graded: bool) -> None:
        self._network = network
        self._values = values
        self._graded = graded
        self._by_kind: dict[int, Violation] = {}

    def of(self, c: int) -> Violation:
        kind = self._network.kind[c]
        violation = self._by_kind.get(kind)
        if violation is None:
            module = registry.module_of(kind)
            made: Violation = module.VIOLATION(self._network, self._values, self._graded)
            violation = self._by_kind[kind] = made
        return violation
