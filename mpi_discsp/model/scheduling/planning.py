"""Turns the paper's scheduling items into variables and named constraints.

The horizon bounds the domains. A deadline never does: it is a constraint, so it can be blamed.
"""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations

from mpi_discsp.errors import InputError
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import Cumulative, Difference, Disjunction, Linear
from mpi_discsp.model.expressions.tree import Op
from mpi_discsp.model.limits import MAX_SPAN
from mpi_discsp.model.scheduling.schedule import Resource, Schedule, earliest_start, task_domain

MAX_PAIRWISE_TASKS = 300  # a unary resource with more tasks is one cumulative constraint


class Planner:
    """Adds tasks and their constraints to a builder. Tasks are given by variable index."""

    def __init__(self, builder: ProblemBuilder, horizon: int) -> None:
        self.builder, self.horizon = builder, horizon
        self.durations: dict[int, int] = {}
        self._names: dict[int, str] = {}
        self._resources: list[Resource] = []
        self._precedences: list[int] = []
        self._deadlines: list[int] = []
        self._releases: list[int] = []

    def task(self, name: str, duration: int, owner: str | None = None) -> int:
        if duration < 0:
            raise InputError(f"the task {name!r} has a negative duration", "Give it 0 or more")
        task = self.builder.variable(name, task_domain(self.horizon, duration), owner)
        if not self.durations and (start := earliest_start(self.horizon)):
            self.builder.notes.append(
                f"a plan spans at most {MAX_SPAN:,}, so every task starts at {start} or later"
            )
        self.durations[task], self._names[task] = duration, name
        return task

    def precedence(self, before: int, after: int, lag: int = 0, name: str = "") -> None:
        """`after` starts at least `lag` after `before` ends."""
        name = name or f"{self._names[before]} before {self._names[after]}"
        constraint = Difference(before, after, self.durations[before] + lag)
        index = self.builder.add(constraint, name)
        if before != after:
            self._precedences.append(index)

    def deadline(self, task: int, time: int, name: str = "") -> None:
        if 0 <= time - self.durations[task] < earliest_start(self.horizon):
            raise InputError(
                f"the deadline {time} needs {self._names[task]!r} to start more than {MAX_SPAN:,} "
                f"before the horizon of {self.horizon}",
                "Give an earlier horizon, or use a coarser unit",
            )
        constraint = Linear((task,), (1,), Op.LE, time - self.durations[task])
        name = name or f"{self._names[task]} ends by {time}"
        self._deadlines.append(self.builder.add(constraint, name))

    def release(self, task: int, time: int, name: str = "") -> None:
        name = name or f"{self._names[task]} starts at {time} or later"
        self._releases.append(self.builder.add(Linear((task,), (-1,), Op.LE, -time), name))

    def resource(self, name: str, capacity: int, demands: Mapping[int, int]) -> None:
        """A unary resource is a disjunction per pair of tasks, as in the paper's binary model."""
        if min([capacity, *demands.values()]) < 0:
            raise InputError(
                f"the resource {name!r} has a negative capacity or demand", "Give 0 or more"
            )
        users = {task: need for task, need in demands.items() if need and self.durations[task]}
        if capacity == 1 and set(users.values()) == {1} and len(users) <= MAX_PAIRWISE_TASKS:
            added = [self._keep_apart(name, *pair) for pair in combinations(users, 2)]
        elif users:
            durations = tuple(self.durations[task] for task in users)
            constraint = Cumulative(tuple(users), durations, tuple(users.values()), capacity)
            added = [self.builder.add(constraint, name)]
        else:
            added = []
        self._resources.append(Resource(name, capacity, users, tuple(added)))

    def _keep_apart(self, resource: str, x: int, y: int) -> int:
        name = f"{resource}: {self._names[x]} apart from {self._names[y]}"
        return self.builder.add(Disjunction(x, y, self.durations[x], self.durations[y]), name)

    def schedule(self) -> Schedule:
        roles = tuple(self._precedences), tuple(self._deadlines), tuple(self._releases)
        return Schedule(self.horizon, self.durations, tuple(self._resources), *roles)
