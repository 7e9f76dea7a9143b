# cython: language_level=3
"""The load that tasks put on a resource over time, kept up to date as they move.

An all-different is a resource too: its variables are tasks of length 1 on one machine.
"""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.constraints import events
from mpi_discsp.agent.constraints.cost_by_value import CostByValue
from mpi_discsp.agent.constraints.violation import Violation
from mpi_discsp.agent.core.arrays import Longs, Vec
from mpi_discsp.agent.core.codes import INFINITY, UNASSIGNED
from mpi_discsp.agent.core.network import Network
from mpi_discsp.model.arrays import IntArray

SPARE_STEPS: Final = 4  # A profile has a step at either end, and two more while a task is moved.
SHIFTS_PER_STEP: Final = 16  # Shifting so many items of an array counts as one step of effort.


class ProfileViolation(Violation):
    """A *step* has a constant load from its time until that of the next. Neighbours differ in load.

    The steps of all constraints lie in one pool, and a step is given by its place there.
    """

    def __init__(self, network: Network, values: IntArray, graded: bool) -> None:
        Violation.__init__(self, network, values, graded)
        self.capacity = 1  # These three describe the constraint that was loaded last.
        self.durations: Longs = self.network.parameters
        self.demands: Longs = self.network.parameters
        self.times = Vec()
        self.loads = Vec()
        self.firsts = self.arena.new_longs(network.constraints, -1)
        self.lasts = self.arena.new_longs(network.constraints, 0)  # This step only marks the end.
        self._overloaded = self.arena.new_longs(network.constraints, 0)  # It is a length of time.
        self._events = Vec()

    def load(self, c: int) -> None:
        """Set the capacity, the durations and the demands."""
        raise NotImplementedError

    def charge_step(self, step: int, place: int, weight: int, costs: CostByValue) -> None:
        """Add the graded cost of running a task during a step that leaves it too little."""
        raise NotImplementedError

    def count_tasks(self, c: int) -> int:
        return self.network.arity(c)

    def enter_task(self, c: int, task: int) -> int:
        """Return the start with which a task is about to enter the profile, or UNASSIGNED."""
        return self.value(c, task)

    def accepts_partial(self) -> bool:
        return True

    def check(self, c: int) -> bool:
        self.load(c)
        listed = self._list_events(c)
        if self.firsts[c] < 0:
            self.firsts[c] = self.times.size
            self.times.grow_to(self.times.size + 2 * self.count_tasks(c) + SPARE_STEPS, 0)
            self.loads.grow_to(self.times.size, 0)
        step = self.firsts[c]
        self.times.set(step, -2 * INFINITY)
        self._overloaded[c] = 0
        load = 0
        for index in range(listed.size):
            time = events.time(listed.at(index))
            load += events.load_change(listed.at(index), self.demands)
            is_last = index + 1 == listed.size or events.time(listed.at(index + 1)) > time
            if is_last and load != self.loads.at(step):
                if self.loads.at(step) > self.capacity:
                    self._overloaded[c] += time - self.times.at(step)
                step += 1
                self.times.set(step, time)
                self.loads.set(step, load)
        self.lasts[c] = step + 1
        self.times.set(step + 1, 2 * INFINITY)
        return self.is_violated(c)

    def _list_events(self, c: int) -> Vec:
        listed = self._events
        listed.clear()
        for task in range(self.count_tasks(c)):
            start = self.enter_task(c, task)
            if start != UNASSIGNED:
                listed.push(events.event(start, task, True))
                listed.push(events.event(start + self.durations[task], task, False))
        listed.sort()
        self.effort += 8 * self.count_tasks(c)
        return listed

    def update(self, c: int, place: int, old: int) -> None:
        self.load(c)
        self.add_task(c, place, old, -1)
        self.add_task(c, place, self.value(c, place), 1)

    def is_violated(self, c: int) -> bool:
        return self._overloaded[c] > 0

    def takes_part(self, c: int, place: int) -> bool:
        self.load(c)
        return self.meets_overload(c, place, self.value(c, place))

    def meets_overload(self, c: int, task: int, start: int) -> bool:
        step = self.step_at(c, start)
        while self.times.at(step) < start + self.durations[task]:
            self.effort += 1
            if self.loads.at(step) > self.capacity:
                return True
            step += 1
        return False

    def charge(self, c: int, place: int, weight: int, costs: CostByValue) -> bool:
        self.load(c)
        return self.charge_place(c, place, weight, costs, self.graded)

    def charge_clashes(self, c: int, place: int, costs: CostByValue) -> bool:
        self.load(c)
        return self.charge_place(c, place, 1, costs, True)

    def charge_place(
        self, c: int, place: int, weight: int, costs: CostByValue, always: bool
    ) -> bool:
        self.charge_task(c, place, self.value(c, place), weight, costs, always)
        return True

    def charge_task(
        self, c: int, task: int, start: int, weight: int, costs: CostByValue, always: bool
    ) -> None:
        """Unless `always`, nothing is charged if the other tasks violate the constraint alone."""
        self.add_task(c, task, start, -1)
        if always or not self.is_violated(c):
            self._charge_steps(c, task, weight, costs)
        self.add_task(c, task, start, 1)

    def _charge_steps(self, c: int, place: int, weight: int, costs: CostByValue) -> None:
        """Without grades no value may be charged twice, so blocked ranges are merged first."""
        duration = self.durations[place]
        first = self.step_at(c, costs.low)
        last = self.step_at(c, costs.high + duration - 1)
        blocked_from = costs.low
        blocked_until = costs.low
        for step in range(first, last + 1):
            if self.loads.at(step) + self.demands[place] <= self.capacity:
                continue
            if self.graded:
                self.charge_step(step, place, weight, costs)
                continue
            if self.times.at(step) - duration + 1 > blocked_until:
                costs.add(blocked_from, blocked_until - 1, weight, 0)
                blocked_from = self.times.at(step) - duration + 1
            blocked_until = self.times.at(step + 1)
        costs.add(blocked_from, blocked_until - 1, weight, 0)
        self.effort += last + 1 - first

    def step_at(self, c: int, time: int) -> int:
        return self.firsts[c] + self.times.count_up_to(self.firsts[c], self.lasts[c], time) - 1

    def add_task(self, c: int, place: int, start: int, sign: int) -> None:
        if start == UNASSIGNED:
            return
        first = self._split(c, start)
        stop = self._split(c, start + self.durations[place])
        for step in range(first, stop):
            was_overloaded = self.loads.at(step) > self.capacity
            self.loads.set(step, self.loads.at(step) + sign * self.demands[place])
            if was_overloaded != (self.loads.at(step) > self.capacity):
                self._overloaded[c] += sign * (self.times.at(step + 1) - self.times.at(step))
        self.effort += 4 + stop - first + 4 * (self.lasts[c] - first) // SHIFTS_PER_STEP
        self._merge(c, stop)
        self._merge(c, first)

    def _split(self, c: int, time: int) -> int:
        """Return the step that begins at a time, which is made if there is none."""
        step = self.step_at(c, time)
        if self.times.at(step) == time:
            return step
        self.lasts[c] += 1
        self.times.shift(step, self.lasts[c], 1)
        self.loads.shift(step, self.lasts[c], 1)
        self.times.set(step + 1, time)
        return step + 1

    def _merge(self, c: int, step: int) -> None:
        """Remove a step if it has the load of the one before."""
        if self.loads.at(step) == self.loads.at(step - 1):
            self.times.shift(step + 1, self.lasts[c] + 1, -1)
            self.loads.shift(step + 1, self.lasts[c] + 1, -1)
            self.lasts[c] -= 1
