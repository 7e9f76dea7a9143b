# cython: language_level=3
"""Resources: time-table reasoning, and the check that no window is overloaded.

A task must run from its latest start to its earliest end. Explanations are pointwise: they name one
time, and tasks enough to fill the resource then, by the weakest bounds that keep them there.
"""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core.codes import LOW
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.agent.learning.layout import TRUE
from mpi_discsp.agent.learning.propagators import Propagator
from mpi_discsp.agent.learning.trail import Trail
from mpi_discsp.model.arrays import IntArray

RAREST: Final = 64  # an overload check that keeps finding nothing runs once in so many calls
MOST_ENERGY: Final = 2**62


class Resource(Propagator):
    """Tasks are rows of a start's side, a duration and a demand that is at most the capacity."""

    def __init__(self, trail: Trail, origin: int, tasks: IntArray, capacity: int) -> None:
        Propagator.__init__(self, trail, TRUE, origin)
        tasks = tasks[(-tasks[:, 2]).argsort(kind="stable")]  # large demands explain briefly
        self.size: int = len(tasks)
        self.capacity = capacity
        self.sides = self.arena.longs(tasks[:, 0])
        self.durations = self.arena.longs(tasks[:, 1])
        self.demands = self.arena.longs(tasks[:, 2])
        self.events = Vec()


class TimeTable(Resource):
    def __init__(self, trail: Trail, origin: int, tasks: IntArray, capacity: int) -> None:
        Resource.__init__(self, trail, origin, tasks, capacity)
        self._begins = self.arena.new_longs(self.size, 0)  # of each task's compulsory part
        self._ends = self.arena.new_longs(self.size, 0)
        self._times = self.arena.new_longs(2 * self.size + 1, 0)  # where the load changes
        self._loads = self.arena.new_longs(2 * self.size + 1, 0)  # and what it becomes
        self._steps = 0
        self._peak = 0

    def propagate(self) -> bool:
        bounds = self.trail.bounds.data
        self.trail.checks += self.size
        if not self._build_profile():
            return False
        for task in range(self.size):
            if self.demands[task] + self._peak <= self.capacity:
                break
            side = self.sides[task]
            if bounds[side] + bounds[side ^ 1] < 0 and not (
                self._delay(task) and self._advance(task)
            ):
                return False
        return True

    def _build_profile(self) -> bool:
        bounds = self.trail.bounds.data
        events = self.events
        events.size = 0
        events.reserve(2 * self.size)
        for task in range(self.size):
            self._begins[task] = -bounds[self.sides[task] ^ 1]
            self._ends[task] = bounds[self.sides[task]] + self.durations[task]
            if self._begins[task] < self._ends[task]:
                events.data[events.size] = (self._begins[task] << 32) + 2 * task + 1
                events.data[events.size + 1] = (self._ends[task] << 32) + 2 * task
                events.size += 2
        events.sort()
        self._steps = 0
        self._peak = 0
        load = 0
        for at in range(events.size):
            event = events.data[at]
            load += self.demands[(event & LOW) >> 1] * (1 if event & 1 else -1)
            if at + 1 == events.size or events.data[at + 1] >> 32 > event >> 32:
                if load > self.capacity:
                    middle = ((event >> 32) + (events.data[at + 1] >> 32) - 1) >> 1
                    self._name_tasks(middle, middle, -1, 0)
                    return self.trail.fail(self.origin)
                self._times[self._steps] = event >> 32
                self._loads[self._steps] = load
                self._steps += 1
                self._peak = max(self._peak, load)
        return True

    def _blocks(self, step: int, task: int) -> bool:
        """Whether the other tasks leave too little for one during a step of the costs."""
        if self._loads[step] + self.demands[task] <= self.capacity:
            return False
        return not self._begins[task] <= self._times[step] < self._ends[task]

    def _step_at(self, time: int) -> int:
        """The last step that begins at or before a time, or 0."""
        first = 0
        last = self._steps - 1
        while first < last:
            middle = (first + last + 1) >> 1
            if self._times[middle] <= time:
                first = middle
            else:
                last = middle - 1
        return first

    def _delay(self, task: int) -> bool:
        trail = self.trail
        side = self.sides[task]
        duration = self.durations[task]
        start = trail.bounds.data[side]
        for step in range(self._step_at(start), self._steps - 1):
            if self._times[step] >= start + duration:
                break
            while start < self._times[step + 1] and self._blocks(step, task):
                time = min(self._times[step + 1], start + duration) - 1
                if self._times[step + 1] - time > 8 * duration:  # too far to go point by point
                    time = self._times[step + 1] - 1
                point = min(time, start + duration - 1)
                self._name_tasks(point, time, task, self.demands[task])
                trail.because(side, point + 1 - duration, False)
                start = time + 1
                if not trail.post(trail.at_least(side, start), self.origin):
                    return False
        return True

    def _advance(self, task: int) -> bool:
        trail = self.trail
        side = self.sides[task] ^ 1
        duration = self.durations[task]
        start = -trail.bounds.data[side]
        for step in range(min(self._step_at(start + duration - 1), self._steps - 2), -1, -1):
            if self._times[step + 1] <= start:
                break
            while start + duration > self._times[step] and self._blocks(step, task):
                time = max(self._times[step], start)
                if time - self._times[step] > 8 * duration:
                    time = self._times[step]
                point = max(time, start)
                self._name_tasks(time, point, task, self.demands[task])
                trail.because(side, -point, False)
                start = time - duration
                if not trail.post(trail.at_least(side, -start), self.origin):
                    return False
        return True

    def _name_tasks(self, first: int, last: int, skipped: int, load: int) -> None:
        """Tasks that run all through a span of times, until with a load they exceed the
        capacity."""
        for task in range(self.size):
            if self._begins[task] <= first and last < self._ends[task] and task != skipped:
                self.trail.because(self.sides[task], last + 1 - self.durations[task], False)
                self.trail.because(self.sides[task] ^ 1, -first, False)
                load += self.demands[task]
                if load > self.capacity:
                    return


class Overload(Resource):
    """The tasks that lie within a window need no more energy than it has. This is the counting
    argument that clause learning cannot make briefly. It takes quadratic time, so it runs as often
    as it pays."""

    def __init__(self, trail: Trail, origin: int, tasks: IntArray, capacity: int) -> None:
        Resource.__init__(self, trail, origin, tasks, capacity)
        self._period = 1
        self._rest = 0

    def propagate(self) -> bool:
        if self._rest > 0 and self.trail.decisions.size:
            self._rest -= 1
            return True
        bounds = self.trail.bounds.data
        self.events.size = 0
        for task in range(self.size):
            self.events.push(((self.durations[task] - bounds[self.sides[task] ^ 1]) << 32) + task)
        self.events.sort()
        for task in range(self.size):
            if not self._check_from(bounds[self.sides[task]]):
                self._period = max(1, self._period >> 2)
                return False
        self._period = min(self._period + 1, RAREST)
        self._rest = self._period - 1
        return True

    def _check_from(self, begin: int) -> bool:
        bounds = self.trail.bounds.data
        self.trail.checks += 1 + (self.size >> 2)
        energy = 0
        for at in range(self.size):
            task = self.events.data[at] & LOW
            if bounds[self.sides[task]] >= begin:
                energy = min(energy + self.durations[task] * self.demands[task], MOST_ENERGY)
                if energy > self.capacity * ((self.events.data[at] >> 32) - begin):
                    self._explain(begin, begin + (energy - 1) // self.capacity, at)
                    return self.trail.fail(self.origin)
        return True

    def _explain(self, begin: int, end: int, last: int) -> None:
        for at in range(last + 1):
            task = self.events.data[at] & LOW
            if self.trail.bounds.data[self.sides[task]] >= begin:
                self.trail.because(self.sides[task], begin, False)
                self.trail.because(self.sides[task] ^ 1, self.durations[task] - end, False)
