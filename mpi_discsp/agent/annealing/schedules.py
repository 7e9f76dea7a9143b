# cython: language_level=3
"""Shakes the order and the modes of some tasks, and then justifies the schedule.

To *justify* it is to push all tasks as late as they can go, and then as early, which never makes it
longer (Valls, Ballestín and Quintanilla, 2005). A slightly longer result is sometimes kept.
"""

from __future__ import annotations

from typing import Final

import numpy as np

from mpi_discsp.agent.annealing.serial import SerialScheme
from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Arena
from mpi_discsp.agent.core.codes import ENDLESS
from mpi_discsp.model.arrays import IntArray, places_in
from mpi_discsp.model.expressions.tree import Var
from mpi_discsp.model.scheduling.project import Project

FORWARDS, BACKWARDS = range(2)
KEYS_PER_TIME: Final = 64  # Keys are finer than times, so that ties can be broken at random.
STEPS_PER_CHECK: Final = 16  # So many take as long as a check of the learning search.
REACH: Final = 8  # A task is moved by up to so many mean durations.
COOLNESS: Final = 16  # The temperature is the mean duration over this.
SHAKEN: Final = 4  # A shake stops growing with a chance of one in so many.
# A shake changes the tasks' places in the order, or their modes. The kind in between changes both.
ONLY_PLACES: Final = 0
ONLY_MODES: Final = 2
KINDS_OF_SHAKE: Final = 3


class ScheduleAnnealing:
    """Times are the user's. `offset` is what lowering has subtracted from them."""

    def __init__(self, project: Project, ids: IntArray, offset: int, seed: int) -> None:
        arena = Arena()
        self._arena: Arena = arena
        self._scheme = SerialScheme(project)
        self._tasks: int = len(project.tasks)
        self._offset = offset
        self._starts: IntArray = np.searchsorted(ids, [task.start for task in project.tasks])
        choices = [task.mode.index if isinstance(task.mode, Var) else -1 for task in project.tasks]
        self._choices: IntArray = places_in(ids, np.array(choices, np.int64))
        self._ends = arena.new_longs(self._tasks, 0)  # These two are of the present schedule.
        self._modes = arena.new_longs(self._tasks, 0)
        self._makespan = ENDLESS
        self._best_ends = arena.new_longs(self._tasks, 0)
        self._best_modes = arena.new_longs(self._tasks, 0)
        self._best_makespan = ENDLESS
        self.has_proposal = False  # Its best schedule is better than the incumbent.
        self._mean: int = max(1, sum(min(task.durations) for task in project.tasks) // self._tasks)
        self._draw: int = packing.low(seed)

    def _random(self, bound: int) -> int:
        self._draw = packing.scrambled(packing.low(self._draw + 1))
        return self._draw % bound

    def compare_with(self, values: IntArray) -> None:
        """Go on from the incumbent, if it is better than anything that has been found here."""
        scheme = self._scheme
        arena = Arena()
        starts = arena.longs(values[self._starts].astype(np.int64) + self._offset)
        chosen = arena.longs(
            np.where(self._choices >= 0, values[self._choices], 0).astype(np.int64)
        )
        makespan = -ENDLESS
        for task in range(self._tasks):
            scheme.modes[task] = scheme.first_mode[task] + chosen[task]
            scheme.ends[task] = starts[task] + scheme.durations[scheme.modes[task]]
            makespan = max(makespan, scheme.ends[task])
        if makespan < self._best_makespan:
            self._accept(makespan)
        self.has_proposal = self._best_makespan < makespan

    def _accept(self, makespan: int) -> None:
        is_best = makespan < self._best_makespan
        self._makespan = makespan
        self._best_makespan = min(self._best_makespan, makespan)
        self.has_proposal = self.has_proposal or is_best
        for task in range(self._tasks):
            self._ends[task] = self._scheme.ends[task]
            self._modes[task] = self._scheme.modes[task]
            if is_best:
                self._best_ends[task] = self._ends[task]
                self._best_modes[task] = self._modes[task]

    def take_proposal(self) -> IntArray:
        """Return rows of a variable and its value: the modes, and then the starts in order."""
        self.has_proposal = False
        scheme = self._scheme
        starts = np.zeros(self._tasks, np.int64)
        chosen = np.zeros(self._tasks, np.int64)
        for task in range(self._tasks):
            starts[task] = self._best_ends[task] - scheme.durations[self._best_modes[task]]
            chosen[task] = self._best_modes[task] - scheme.first_mode[task]
        by_time = np.c_[self._starts, starts - self._offset][np.argsort(starts, kind="stable")]
        return np.vstack([np.c_[self._choices, chosen][self._choices >= 0], by_time])

    def step(self) -> int:
        """Try one shake. Returns the effort, which is negated if there is a new best schedule."""
        scheme = self._scheme
        scheme.steps = 0
        for task in range(self._tasks):
            scheme.modes[task] = self._modes[task]
            scheme.ends[task] = self._ends[task]
        shaken = self._random(2)
        for turn in range(2):
            self._reverse_order()
            if turn == shaken:
                self._shake()
            makespan = scheme.run(FORWARDS if turn else BACKWARDS, self._makespan)
        best = self._best_makespan
        if self._is_acceptable(makespan):
            self._accept(makespan)
        effort = 1 + scheme.steps // STEPS_PER_CHECK
        return -effort if self._best_makespan < best else effort

    def _reverse_order(self) -> None:
        """The task that ended last comes first in the other direction."""
        scheme = self._scheme
        for task in range(self._tasks):
            end = scheme.ends[task] - scheme.ends[0]
            scheme.keys[task] = self._random(KEYS_PER_TIME) - KEYS_PER_TIME * end
            scheme.thrift[task] = 0

    def _shake(self) -> None:
        """Small shakes are the most frequent, but any size may come."""
        scheme = self._scheme
        count = 1
        while count < self._tasks and self._random(SHAKEN):
            count += 1 + count // 2
        reach = 1 + self._random(REACH * KEYS_PER_TIME * self._mean)
        kind = self._random(KINDS_OF_SHAKE)
        thrift = 1 + self._random(2)
        for _ in range(count):
            task = self._random(self._tasks)
            has_modes = scheme.first_mode[task + 1] > scheme.first_mode[task] + 1
            scheme.thrift[task] = thrift if has_modes and kind != ONLY_PLACES else 0
            if kind != ONLY_MODES or not has_modes:
                scheme.keys[task] += self._random(2 * reach) - reach

    def _is_acceptable(self, makespan: int) -> bool:
        """Each temperature's worth of loss halves the chance."""
        for task in range(self._tasks):
            if self._scheme.ends[task] > self._scheme.deadlines[task]:
                return False
        loss = COOLNESS * (makespan - self._makespan)
        while loss > 0:
            if self._random(2 * self._mean) < min(loss, self._mean):
                return False
            loss -= self._mean
        return True
