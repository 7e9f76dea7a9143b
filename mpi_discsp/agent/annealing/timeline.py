# cython: language_level=3
"""How much of one resource is free over time, as tasks are put on it."""

from __future__ import annotations

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.codes import ENDLESS


class Timeline:
    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self._times = Vec()  # Each step lasts until the next one's time. The last is an end mark.
        self._free = Vec()
        self.steps_read = 0

    def clear(self) -> None:
        self._times.clear()
        self._free.clear()
        self._times.push(-ENDLESS)
        self._times.push(ENDLESS)
        self._free.push(self.capacity)
        self._free.push(self.capacity)

    def _step_at(self, time: int) -> int:
        return self._times.count_up_to(0, self._times.size, time) - 1

    def earliest(self, start: int, duration: int, demand: int) -> int:
        """Return the first time from a start on at which there is room."""
        demand = min(demand, self.capacity)  # Otherwise it would read past the end mark.
        first = self._step_at(start)
        step = first
        while self._times.at(step) < start + duration:
            step += 1
            if self._free.at(step - 1) < demand:
                start = self._times.at(step)
        self.steps_read += step - first
        return start

    def take(self, start: int, end: int, demand: int) -> None:
        first = self._split_at(start)
        stop = self._split_at(end)
        for step in range(first, stop):
            self._free.set(step, self._free.at(step) - demand)
        self._join_at(stop)
        self._join_at(first)

    def _split_at(self, time: int) -> int:
        step = self._step_at(time)
        if self._times.at(step) == time:
            return step
        size = self._times.size
        self._times.push(0)
        self._free.push(0)
        self._times.shift(step, size, 1)
        self._free.shift(step, size, 1)
        self._times.set(step + 1, time)
        return step + 1

    def _join_at(self, step: int) -> None:
        """A machine that is busy without a break then has one step."""
        if self._free.at(step) == self._free.at(step - 1):
            size = self._times.size
            self._times.shift(step + 1, size, -1)
            self._free.shift(step + 1, size, -1)
            self._times.pop()
            self._free.pop()
