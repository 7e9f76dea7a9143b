# cython: language_level=3
"""Violations of a discrete resource. Graded, the excess demand is summed over time."""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.constraints.cost_by_value import CostByValue
from mpi_discsp.agent.constraints.violation import Violation
from mpi_discsp.agent.core.codes import FAR, LOW

MOST_EXCESS: Final = 1000  # counted at one time, which keeps weighted sums within 64 bits
TICK: Final = 2**31  # an event is time * TICK + 2 * place + (1 if the task starts)


class CumulativeViolation(Violation):
    def violated(self, c: int) -> bool:
        self._list_events(c, -1)
        return self._overloaded(c)

    def charge(self, c: int, place: int, weight: int, costs: CostByValue) -> None:
        self._list_events(c, place)
        if not self.graded and self._overloaded(c):
            return
        capacity = self.network.parameter(c, 0)
        duration = self.network.parameter(c, 1 + place)
        demand = self.network.parameter(c, 1 + self.network.arity(c) + place)
        load = 0
        since = -FAR
        uncharged = -2 * FAR  # without grades, no value may be charged twice
        for at in range(self.scratch.size + 1):
            until = self.scratch.data[at] >> 31 if at < self.scratch.size else FAR
            if until > since and load + demand > capacity:
                first = since - duration + 1
                if self.graded:
                    excess = min(load + demand - capacity, MOST_EXCESS)
                    excess -= max(0, min(load - capacity, MOST_EXCESS))
                    overlap = min(duration, until - since)
                    costs.add_ridge(first, until - 1, overlap, weight * excess)
                else:
                    costs.add(max(first, uncharged), until - 1, weight, 0)
                    uncharged = until
            since = until
            if at < self.scratch.size:
                load += self._change(c, self.scratch.data[at])

    def effort(self, c: int) -> int:
        return 24 * self.network.arity(c)

    def _list_events(self, c: int, skipped: int) -> None:
        self.scratch.size = 0
        for place in range(self.network.arity(c)):
            start = self.value(c, place)
            if place != skipped and start != FAR:
                self.scratch.push(start * TICK + 2 * place + 1)
                self.scratch.push((start + self.network.parameter(c, 1 + place)) * TICK + 2 * place)
        self.scratch.sort()

    def _change(self, c: int, event: int) -> int:
        place = (event & (LOW >> 1)) >> 1
        demand = self.network.parameter(c, 1 + self.network.arity(c) + place)
        return demand if event & 1 else -demand

    def _overloaded(self, c: int) -> bool:
        events = self.scratch.data
        load = 0
        for at in range(self.scratch.size - 1):
            load += self._change(c, events[at])
            if load > self.network.parameter(c, 0) and events[at + 1] >> 31 > events[at] >> 31:
                return True
        return False
