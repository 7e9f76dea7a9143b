# cython: language_level=3
"""Discrete resources: their violation, time-table propagation, and the overload check."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

import numpy as np

from mpi_discsp.agent.constraints import events
from mpi_discsp.agent.constraints.cost_by_value import CostByValue
from mpi_discsp.agent.constraints.encoding import KindEncoder
from mpi_discsp.agent.constraints.profile import ProfileViolation
from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.codes import MAX_EXCESS, MAX_OVERLOAD_TASKS
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.encoder import Encoder
from mpi_discsp.agent.lcg.literals import TRUE
from mpi_discsp.agent.lcg.propagation import Propagator, Throttle
from mpi_discsp.model.arrays import IntArray

if TYPE_CHECKING:
    from mpi_discsp.agent.constraints.uses import UseBounds

MAX_ENERGY: Final = 2**62
MAX_POINTWISE_STEPS: Final = 8  # A task that must move further than this is moved at one stroke.


class CumulativeViolation(ProfileViolation):
    """If graded, it is the excess demand summed over time."""

    def load(self, c: int) -> None:
        parameters = self.network.read_parameters(c)
        self.capacity = parameters.next()
        self.durations = parameters.take(self.network.arity(c))
        self.demands = parameters.take(self.network.arity(c))

    def charge_step(self, step: int, place: int, weight: int, costs: CostByValue) -> None:
        excess = self.loads.at(step) - self.capacity
        added = min(excess + self.demands[place], MAX_EXCESS) - max(0, min(excess, MAX_EXCESS))
        begin = self.times.at(step)
        end = self.times.at(step + 1)
        duration = self.durations[place]
        costs.add_ridge(begin - duration + 1, end - 1, min(duration, end - begin), weight * added)


class ResourcePropagator(Propagator):
    """No task may demand more than the capacity.

    On a flexible resource, the tasks are its `uses` as far as they are certain.
    """

    def __init__(
        self,
        encoder: Encoder,
        starts: IntArray,
        durations: IntArray,
        demands: IntArray,
        capacity: int,
    ) -> None:
        Propagator.__init__(self, encoder.trail, TRUE, encoder.origin)
        order = np.argsort(-demands, kind="stable")  # Large demands give short explanations.
        self.size: int = len(starts)
        self.capacity = capacity
        self.start_views = self.arena.longs(starts[order])
        for task in range(self.size):
            self.start_views[task] = lit.integer_view(self.start_views[task])
        self.durations = self.arena.longs(durations[order])
        self.demands = self.arena.longs(demands[order])
        self.events = Vec()
        self.uses: UseBounds | None = None

    def _refresh(self) -> None:
        if self.uses is not None:
            self.uses.copy_certain(self.durations, self.demands)
            self.capacity = self.uses.capacity()

    def _add_task_reason(self, task: int) -> None:
        """Say why a task has its duration and its demand."""
        if self.uses is not None:
            self.trail.add_reason(self.uses.presence(task))
            self.uses.add_size_reason(task, self.durations[task], self.demands[task])

    def _add_capacity_reason(self) -> None:
        if self.uses is not None:
            self.uses.add_capacity_reason(self.capacity)

    def _add_window_reason(self, task: int, earliest: int, latest: int) -> None:
        self._add_task_reason(task)
        self.trail.add_bound_reason(self.start_views[task], earliest)
        self.trail.add_bound_reason(lit.opposite(self.start_views[task]), -latest)


class TimeTable(ResourcePropagator):
    """A task's *compulsory part* runs from its latest start to its earliest end. Their sum is the
    profile, and no task may be where the profile leaves it too little.

    Explanations are pointwise: they name one time, and tasks enough to fill the resource then, by
    the weakest bounds that keep them there.
    """

    def __init__(
        self,
        encoder: Encoder,
        starts: IntArray,
        durations: IntArray,
        demands: IntArray,
        capacity: int,
    ) -> None:
        ResourcePropagator.__init__(self, encoder, starts, durations, demands, capacity)
        self._part_begins = self.arena.new_longs(self.size, 0)
        self._part_ends = self.arena.new_longs(self.size, 0)
        self.step_times = self.arena.new_longs(2 * self.size + 1, 0)
        self.step_loads = self.arena.new_longs(2 * self.size + 1, 0)
        self.steps = 0
        self.peak = 0

    def propagate(self) -> bool:
        self.trail.checks += self.size
        self._refresh()
        if not self._build_profile():
            return False
        for task in range(self.size):
            fits_anywhere = self.demands[task] + self.peak <= self.capacity
            if fits_anywhere and self.uses is None:  # The later tasks demand no more.
                break
            if fits_anywhere or self.bounds.is_fixed(self.start_views[task]):
                continue
            size = self.trail.size
            if not (self._delay(task) and self._advance(task)):
                return False
            if self.trail.size > size and self.should_pause():
                break
        return True

    def _list_compulsory_parts(self) -> None:
        self.events.clear()
        for task in range(self.size):
            begin = self.bounds.upper(self.start_views[task])
            end = self.bounds.lower(self.start_views[task]) + self.durations[task]
            self._part_begins[task] = begin
            self._part_ends[task] = end
            if begin < end:
                self.events.push(events.event(begin, task, True))
                self.events.push(events.event(end, task, False))
        self.events.sort()

    def _build_profile(self) -> bool:
        self._list_compulsory_parts()
        listed = self.events
        self.steps = 0
        self.peak = 0
        load = 0
        for index in range(listed.size):
            time = events.time(listed.at(index))
            load += events.load_change(listed.at(index), self.demands)
            if index + 1 == listed.size or events.time(listed.at(index + 1)) > time:
                if load > self.capacity:
                    middle = (time + events.time(listed.at(index + 1)) - 1) // 2
                    self.explain_load(middle, middle, -1, 0)
                    return self.trail.fail(self.origin)
                self.step_times[self.steps] = time
                self.step_loads[self.steps] = load
                self.steps += 1
                self.peak = max(self.peak, load)
        assert load == 0
        return True

    def _blocks(self, step: int, task: int) -> bool:
        """Say whether the other tasks leave too little for one during a step of the profile."""
        if self.step_loads[step] + self.demands[task] <= self.capacity:
            return False
        return not self._part_begins[task] <= self.step_times[step] < self._part_ends[task]

    def step_at(self, time: int) -> int:
        """Return the last step that begins at or before a time, or 0."""
        first = 0
        last = self.steps - 1
        while first < last:
            middle = packing.half(first + last + 1)
            if self.step_times[middle] <= time:
                first = middle
            else:
                last = middle - 1
        return first

    def _delay(self, task: int) -> bool:
        """Raise a task's earliest start past the steps that block it."""
        view = self.start_views[task]
        duration = self.durations[task]
        start = self.bounds.lower(view)
        for step in range(self.step_at(start), self.steps - 1):
            if self.step_times[step] >= start + duration:
                break
            step_end = self.step_times[step + 1]
            while start < step_end and self._blocks(step, task):
                time = min(step_end, start + duration) - 1
                if step_end - time > MAX_POINTWISE_STEPS * duration:
                    time = step_end - 1
                point = min(time, start + duration - 1)
                self.explain_load(point, time, task, self.demands[task])
                self._add_task_reason(task)
                self.trail.add_bound_reason(view, point + 1 - duration)
                start = time + 1
                if not self.trail.infer(lit.clamped(view, start), self.origin):
                    return False
        return True

    def _advance(self, task: int) -> bool:
        """Lower a task's latest start past the steps that block it."""
        view = lit.opposite(self.start_views[task])
        duration = self.durations[task]
        start = self.bounds.upper(self.start_views[task])
        for step in range(min(self.step_at(start + duration - 1), self.steps - 2), -1, -1):
            if self.step_times[step + 1] <= start:
                break
            step_begin = self.step_times[step]
            while start + duration > step_begin and self._blocks(step, task):
                time = max(step_begin, start)
                if time - step_begin > MAX_POINTWISE_STEPS * duration:
                    time = step_begin
                point = max(time, start)
                self.explain_load(time, point, task, self.demands[task])
                self._add_task_reason(task)
                self.trail.add_bound_reason(view, -point)
                start = time - duration
                if not self.trail.infer(lit.clamped(view, -start), self.origin):
                    return False
        return True

    def explain_load(self, first: int, last: int, skipped: int, load: int) -> None:
        """Name tasks that run all through a span, until with a load they exceed the capacity."""
        self._add_capacity_reason()
        for task in range(self.size):
            covers = self._part_begins[task] <= first and last < self._part_ends[task]
            if covers and task != skipped:
                self._add_window_reason(task, last + 1 - self.durations[task], first)
                load += self.demands[task]
                if load > self.capacity:
                    self.trail.checks += task // 8
                    break
        assert load > self.capacity


class OverloadCheck(ResourcePropagator):
    """The tasks that lie within a window may need no more energy than it has.

    This is the counting argument that clause learning cannot make briefly. It is throttled, so it
    is no substitute for a complete propagator.
    """

    def __init__(
        self,
        encoder: Encoder,
        starts: IntArray,
        durations: IntArray,
        demands: IntArray,
        capacity: int,
    ) -> None:
        ResourcePropagator.__init__(self, encoder, starts, durations, demands, capacity)
        self._throttle = Throttle()
        self._next = 0  # A check that has paused goes on with the windows of this task.

    def propagate(self) -> bool:
        if self._next == 0 and self._throttle.skips(self.trail):
            return True
        consistent = self._check()
        return self._next > 0 or self._throttle.note(consistent)

    def _check(self) -> bool:
        self._refresh()
        self.events.clear()
        for task in range(self.size):
            latest_end = self.bounds.upper(self.start_views[task]) + self.durations[task]
            self.events.push(packing.pair(latest_end, task))
        self.events.sort()
        first = self._next
        self._next = 0
        for task in range(first, self.size):
            if task > first and self.should_pause():
                self._next = task
                break
            takes_room = self.durations[task] > 0 and self.capacity > 0
            if takes_room and not self._check_from(self.bounds.lower(self.start_views[task])):
                return False
        return True

    def _check_from(self, begin: int) -> bool:
        self.trail.checks += 1 + self.size // 4
        energy = 0
        for index in range(self.size):
            task = packing.low(self.events.at(index))
            if self.bounds.lower(self.start_views[task]) >= begin:
                energy = min(energy + self.durations[task] * self.demands[task], MAX_ENERGY)
                if energy > self.capacity * (events.time(self.events.at(index)) - begin):
                    self._explain(begin, begin + (energy - 1) // self.capacity, index)
                    return self.trail.fail(self.origin)
        return True

    def _explain(self, begin: int, end: int, last: int) -> None:
        self._add_capacity_reason()
        for index in range(last + 1):
            task = packing.low(self.events.at(index))
            if self.durations[task] and self.bounds.lower(self.start_views[task]) >= begin:
                self._add_window_reason(task, begin, end - self.durations[task])


class CumulativeEncoder(KindEncoder):
    def encode(self, c: int) -> None:
        parameters = self.network.read_parameters(c)
        capacity = parameters.next()
        durations, demands = parameters.to_array().reshape(2, -1)
        if demands.max() > capacity:
            self.encoder.add_clause()
        else:
            starts = self.network.view.share.constraints.scope(c)
            self.add_resource(starts, durations, demands, capacity)

    def add_resource(
        self, starts: IntArray, durations: IntArray, demands: IntArray, capacity: int
    ) -> None:
        self._add(TimeTable(self.encoder, starts, durations, demands, capacity), starts)
        self.add_overload_check(starts, durations, demands, capacity)

    def add_overload_check(
        self, starts: IntArray, durations: IntArray, demands: IntArray, capacity: int
    ) -> None:
        if len(starts) <= MAX_OVERLOAD_TASKS:
            self._add(OverloadCheck(self.encoder, starts, durations, demands, capacity), starts)

    def _add(self, propagator: Propagator, starts: IntArray) -> None:
        number = self.encoder.propagation.add(propagator)
        for x in starts.tolist():
            self.encoder.subscribe_to_bounds(number, x)


VIOLATION = CumulativeViolation
ENCODER = CumulativeEncoder
