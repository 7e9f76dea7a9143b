# cython: language_level=3
"""Violations of the kinds that one pass over the scope or the rows decides."""

from __future__ import annotations

from mpi_discsp.agent.constraints.cost_by_value import CostByValue
from mpi_discsp.agent.constraints.violation import Violation
from mpi_discsp.agent.core.codes import ANY, EQ, FAR, LE


class ClauseViolation(Violation):
    def violated(self, c: int) -> bool:
        return not self._holds_without(c, -1)

    def charge(self, c: int, place: int, weight: int, costs: CostByValue) -> None:
        if not self._holds_without(c, place):
            unwanted = 1 - self.network.parameter(c, place)
            costs.add(unwanted, unwanted, weight, 0)

    def _holds_without(self, c: int, skipped: int) -> bool:
        for place in range(self.network.arity(c)):
            if place != skipped and self.value(c, place) == self.network.parameter(c, place):
                return True
        return False


class LinearViolation(Violation):
    """Of these, only a bound on one variable, such as a deadline, is graded."""

    def violated(self, c: int) -> bool:
        room = self._room_without(c, -1)
        relation = self.network.parameter(c, 0)
        return room < 0 if relation == LE else (room == 0) != (relation == EQ)

    def charge(self, c: int, place: int, weight: int, costs: CostByValue) -> None:
        room = self._room_without(c, place)
        relation = self.network.parameter(c, 0)
        factor = self.network.parameter(c, 2 + place)
        if relation != LE:
            if room % factor == 0:
                value = room // factor
                costs.add(value, value, -weight if relation == EQ else weight, 0)
            return
        limit = max(-FAR, min(room // abs(factor), FAR))
        height = 4 * FAR if self.graded and self.network.arity(c) == 1 else 1
        if factor > 0:
            costs.add_ridge(limit + 1, 4 * FAR, height, weight)
        else:
            costs.add_ridge(-4 * FAR, -limit - 1, height, weight)

    def _room_without(self, c: int, skipped: int) -> int:
        room = self.network.parameter(c, 1)
        for place in range(self.network.arity(c)):
            if place != skipped:
                room -= self.network.parameter(c, 2 + place) * self.value(c, place)
        return room


class TableViolation(Violation):
    def violated(self, c: int) -> bool:
        for row in range(self.network.parameter(c, 1)):
            if self._matches_without(c, row, -1):
                return self.network.parameter(c, 0) == 0
        return self.network.parameter(c, 0) != 0

    def charge(self, c: int, place: int, weight: int, costs: CostByValue) -> None:
        self.scratch.size = 0
        for row in range(self.network.parameter(c, 1)):
            if self._matches_without(c, row, place):
                cell = self.network.parameter(c, 2 + row * self.network.arity(c) + place)
                if cell == ANY:
                    return
                self.scratch.push(cell)
        self.charge_scratch(-weight if self.network.parameter(c, 0) else weight, costs)

    def effort(self, c: int) -> int:
        return self.network.parameter(c, 1)

    def _matches_without(self, c: int, row: int, skipped: int) -> bool:
        first = self.network.scope_start[c]
        arity = self.network.scope_start[c + 1] - first
        cells = self.network.row_start[self.network.row[c]] + 2 + row * arity
        for place in range(arity):
            cell = self.network.parameters[cells + place]
            if (
                cell != self.values[self.network.scope[first + place]]
                and place != skipped
                and cell != ANY
            ):
                return False
        return True


class AllDifferentViolation(Violation):
    """Graded, it counts the pairs that are equal."""

    def violated(self, c: int) -> bool:
        return self._clashes_without(c, -1)

    def charge(self, c: int, place: int, weight: int, costs: CostByValue) -> None:
        if self.graded:
            for other in range(self.network.arity(c)):
                if other != place:
                    costs.add(self.value(c, other), self.value(c, other), weight, 0)
        elif not self._clashes_without(c, place):
            self.charge_scratch(weight, costs)

    def _clashes_without(self, c: int, skipped: int) -> bool:
        self.scratch.size = 0
        for place in range(self.network.arity(c)):
            if place != skipped and self.value(c, place) != FAR:
                self.scratch.push(self.value(c, place))
        self.scratch.sort()
        for at in range(1, self.scratch.size):
            if self.scratch.data[at] == self.scratch.data[at - 1]:
                return True
        return False
