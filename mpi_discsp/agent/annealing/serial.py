# cython: language_level=3
"""The serial schedule generation scheme: each task in turn takes the earliest time that is free.

It runs forwards, or backwards on the mirror image of the project, in which all times are negated.
"""

from __future__ import annotations

from typing import Final

import numpy as np

from mpi_discsp.agent.annealing.timeline import Timeline
from mpi_discsp.agent.core.arrays import Arena, Vec
from mpi_discsp.agent.core.codes import ENDLESS
from mpi_discsp.agent.core.containers import Heap
from mpi_discsp.model.arrays import offsets_of
from mpi_discsp.model.scheduling.project import Project

FORWARDS, BACKWARDS = range(2)
STEPS_PER_USE: Final = 40  # To place a task on a resource takes about as long as reading so many.


class SerialScheme:
    """Modes are numbered through all tasks. The caller fills `keys`, `modes` and `thrift`."""

    def __init__(self, project: Project) -> None:
        arena = Arena()
        self._arena: Arena = arena
        self.tasks: int = len(project.tasks)
        durations = [duration for task in project.tasks for duration in task.durations]
        self.first_mode = arena.longs(
            offsets_of(np.array([len(t.durations) for t in project.tasks]))
        )
        self.durations = arena.longs(np.array(durations, np.int64))
        self.keys = arena.new_longs(self.tasks, 0)  # Of those that are ready, the least goes first.
        self.modes = arena.new_longs(self.tasks, 0)
        # A task keeps its mode if this is 0. Otherwise it is the weight of a mode's duration.
        self.thrift = arena.new_ints(self.tasks, 0)
        self.ends = arena.new_longs(self.tasks, 0)
        self.deadlines = arena.longs(np.array(project.deadlines, np.int64))
        self.steps = 0  # This is the work that it has done.
        self._releases = arena.longs(np.array(project.releases, np.int64))
        self._earliest = arena.new_longs(self.tasks, 0)
        self._awaited = arena.new_longs(self.tasks, 0)
        self._ready = Heap(self.tasks)
        self._timelines: list[Timeline] = [Timeline(one.capacity) for one in project.resources]
        self._is_renewable = arena.ints(
            np.array([one.is_renewable for one in project.resources], np.int32)
        )
        self._supplies = arena.new_longs(len(project.resources), 0)  # So much of each is left.
        self._closures = Vec()  # Each is a resource, and the times between which it is closed.
        for place, resource in enumerate(project.resources):
            self._closures.push_array(
                np.array([(place, *w) for w in resource.unavailable], np.int64).ravel()
            )
        self._store_arcs(project)
        self._store_uses(project)

    def _store_arcs(self, project: Project) -> None:
        """The row of a task in a direction is `direction * tasks + task`."""
        arcs = [(x, y, lag) for x, some in enumerate(project.successors) for y, lag in some]
        arcs += [(self.tasks + y, x, lag) for x, y, lag in arcs]
        rows, targets, lags = np.array(sorted(arcs), np.int64).reshape(-1, 3).T.copy()
        self._first_arc = self._arena.longs(offsets_of(np.bincount(rows, minlength=2 * self.tasks)))
        self._targets = self._arena.longs(targets)
        self._lags = self._arena.longs(lags)

    def _store_uses(self, project: Project) -> None:
        uses = np.array(sorted(project.uses()), np.int64).reshape(-1, 3)
        modes, resources, demands = uses.T.copy()
        counts = np.bincount(modes, minlength=self.first_mode[self.tasks])
        self._first_use = self._arena.longs(offsets_of(counts))
        self._resources = self._arena.longs(resources)
        self._demands = self._arena.longs(demands)

    def run(self, direction: int, horizon: int) -> int:
        """Fill `ends`, and return the latest. Backwards, no task ends after the horizon."""
        self._begin(direction, horizon)
        latest = -ENDLESS
        while self._ready.size:
            task = self._ready.top()
            self._ready.remove(task)
            end = self._place(task)
            latest = max(latest, end)
            row = direction * self.tasks + task
            for arc in range(self._first_arc[row], self._first_arc[row + 1]):
                target = self._targets[arc]
                self._earliest[target] = max(self._earliest[target], end + self._lags[arc])
                self._awaited[target] -= 1
                if self._awaited[target] == 0:
                    self._ready.put(target, -self.keys[target])
        return latest

    def _begin(self, direction: int, horizon: int) -> None:
        for resource in range(len(self._timelines)):
            self._timeline(resource).clear()
            self._supplies[resource] = self._timeline(resource).capacity
        for at in range(0, self._closures.size, 3):
            timeline = self._timeline(self._closures.at(at))
            begin = self._closures.at(at + 1)
            end = self._closures.at(at + 2)
            if direction == FORWARDS:
                timeline.take(begin, end, timeline.capacity)
            else:
                timeline.take(-end, -begin, timeline.capacity)
        for task in range(self.tasks):
            self._consume(self.modes[task], 1)
            row = (1 - direction) * self.tasks + task
            self._awaited[task] = self._first_arc[row + 1] - self._first_arc[row]
            self._earliest[task] = self._releases[task]
            if direction == BACKWARDS:
                self._earliest[task] = -min(self.deadlines[task], horizon)
            if self._awaited[task] == 0:
                self._ready.put(task, -self.keys[task])
        self.steps += STEPS_PER_USE * self.tasks + self._first_arc[self.tasks] + self._closures.size

    def _timeline(self, resource: int) -> Timeline:
        return self._timelines[resource]

    def _consume(self, mode: int, sign: int) -> None:
        for use in range(self._first_use[mode], self._first_use[mode + 1]):
            if not self._is_renewable[self._resources[use]]:
                self._supplies[self._resources[use]] -= sign * self._demands[use]

    def _place(self, task: int) -> int:
        if self.thrift[task]:
            self._choose_mode(task)
        mode = self.modes[task]
        start = self._first_start(task, mode)
        self.ends[task] = start + self.durations[mode]
        for use in range(self._first_use[mode], self._first_use[mode + 1]):
            if self._is_renewable[self._resources[use]]:
                self._timeline(self._resources[use]).take(
                    start, self.ends[task], self._demands[use]
                )
        return self.ends[task]

    def _choose_mode(self, task: int) -> None:
        """A mode's duration may count for more than its end, since it keeps other tasks waiting."""
        self._consume(self.modes[task], -1)
        least = ENDLESS
        for mode in range(self.first_mode[task], self.first_mode[task + 1]):
            if self._is_possible(mode):
                merit = self._first_start(task, mode) + self.thrift[task] * self.durations[mode]
                if merit < least:
                    least = merit
                    self.modes[task] = mode
        self._consume(self.modes[task], 1)

    def _is_possible(self, mode: int) -> bool:
        for use in range(self._first_use[mode], self._first_use[mode + 1]):
            if self._demands[use] > self._supplies[self._resources[use]]:
                return False
        return True

    def _first_start(self, task: int, mode: int) -> int:
        """Go round the mode's resources until all agree."""
        start = self._earliest[task]
        first = self._first_use[mode]
        count = self._first_use[mode + 1] - first
        agreed = 0
        use = first
        while agreed < count:
            agreed += 1
            if self._is_renewable[self._resources[use]]:
                timeline = self._timeline(self._resources[use])
                timeline.steps_read = 0
                later = timeline.earliest(start, self.durations[mode], self._demands[use])
                self.steps += timeline.steps_read + STEPS_PER_USE
                if later > start:
                    start = later
                    agreed = 1
            use = use + 1 if use + 1 < first + count else first
        return start
