# cython: language_level=3
"""The interface through which breakout and SyncDisBT evaluate a constraint that has no band.

A violation counts 1, as in the paper. If it is *graded*, it counts by how far the constraint is
from holding, which gives breakout a slope to follow.
"""

from __future__ import annotations

from mpi_discsp.agent.constraints import registry
from mpi_discsp.agent.constraints.cost_by_value import CostByValue
from mpi_discsp.agent.core.arrays import Arena, Ints
from mpi_discsp.agent.core.network import Network
from mpi_discsp.model.arrays import IntArray


class Violation:
    """One object serves all the constraints of its kind in a network.

    `check` looks at all of a constraint's values. From then on `update` must hear of each change,
    and the other methods cost in proportion to what they are asked about, not to the arity.
    """

    def __init__(self, network: Network, values: IntArray, graded: bool) -> None:
        self.network = network
        self.graded = graded
        self.arena = Arena()
        self.values: Ints = self.arena.ints(values)
        self.effort = 0  # Every method adds the steps that it takes.

    def check(self, c: int) -> bool:
        """Say whether a constraint is violated, whatever has changed since the last call."""
        raise NotImplementedError

    def update(self, c: int, place: int, old: int) -> None:
        """The variable at a place has just had another value."""

    def is_violated(self, c: int) -> bool:
        return self.check(c)

    def charge(self, c: int, place: int, weight: int, costs: CostByValue) -> bool:
        """Add what each value at a place would cost. Returns False to be asked by ranges instead.

        A kind that accepts partial assignments may leave out what the other variables cost alone.
        """
        raise NotImplementedError

    def charge_clashes(self, c: int, place: int, costs: CostByValue) -> bool:
        """Add 1 for each value with which the variable would take part in a violation."""
        assert not self.graded
        return self.charge(c, place, 1, costs)

    def least_cost(self, c: int, place: int, low: int, high: int) -> int:
        """Return a lower bound on the cost over a range, flagged if every value costs just that."""
        raise NotImplementedError

    def takes_part(self, c: int, place: int) -> bool:
        """Say whether a violation could shrink by a change at this place."""
        return True

    def accepts_partial(self) -> bool:
        """Say whether some variables may be UNASSIGNED."""
        return False

    def value(self, c: int, place: int) -> int:
        return self.values[self.network.scope[self.network.scope_start[c] + place]]

    def take_effort(self) -> int:
        """Return the effort since the last call."""
        effort = self.effort
        self.effort = 0
        return effort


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
