"""Turns the paper's scheduling items into variables and named constraints.

The horizon bounds the domains. A deadline never does: it is a constraint, so it can be blamed.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Final

from mpi_discsp.errors import InputError
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import Cumulative, Disjunction
from mpi_discsp.model.constraints.base import check_amounts
from mpi_discsp.model.limits import MAX_SPAN
from mpi_discsp.model.scheduling import modes
from mpi_discsp.model.scheduling.modes import MODE_SUFFIX, Demands, Task
from mpi_discsp.model.scheduling.schedule import (
    Choice,
    Resource,
    Schedule,
    Window,
    earliest_start,
    task_domain,
)

MAX_PAIRWISE_TASKS: Final = 300  # A unary resource with more tasks is one cumulative constraint.
MAX_CLOSURES: Final = 10**6  # It bounds the pairs of a use and a time at which it cannot happen.


def goes_by_pairs(resource: Cumulative) -> bool:
    is_unary = resource.capacity == max(resource.demands) == 1
    return is_unary and len(resource.starts) <= MAX_PAIRWISE_TASKS


def pair_name(resource: str, x: str, y: str) -> str:
    return f"{resource}: {x} apart from {y}"


def horizon_name(task: str) -> str:
    return f"{task} ends by the horizon"


def closure_name(resource: str, task: str) -> str:
    return f"{resource}: {task} only while it is available"


def supply_name(resource: str) -> str:
    return f"supply of {resource}"


class Planner:
    """Adds tasks and their constraints to a builder. Tasks are given by variable index.

    A demand is one number, or for a task with modes perhaps one for each.
    """

    def __init__(self, builder: ProblemBuilder, horizon: int) -> None:
        self.builder, self.horizon = builder, horizon
        self.durations: dict[int, int] = {}
        self.choices: dict[int, Choice] = {}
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

    def task_with_modes(
        self, name: str, durations: Sequence[int], is_optional: bool, owner: str | None = None
    ) -> int:
        """Its domain has room for the shortest mode, so a constraint makes the others fit too."""
        if not durations or min(durations) < 0:
            raise InputError(f"the task {name!r} has no mode, or a negative duration", "Correct it")
        if name + MODE_SUFFIX in self.builder.variables:
            cause = f"{name + MODE_SUFFIX!r} is taken, and would be the mode of {name!r}"
            raise InputError(cause, "Rename one of them")
        check_amounts(durations)
        choice = Choice(len(self.builder.variables) + 1, tuple(durations), is_optional)
        task = self.task(name, choice.shortest, owner)
        self.builder.variable(name + MODE_SUFFIX, choice.domain, owner)
        self.choices[task] = choice
        if max(durations) > choice.shortest:
            fits = modes.deadline(self.described(task), self.horizon)
            self.builder.add(fits, horizon_name(name))
        return task

    def described(self, task: int) -> Task:
        return Task.of(task, self.durations, self.choices)

    def precedence(self, before: int, after: int, lag: int = 0, name: str = "") -> None:
        """`after` starts at least `lag` after `before` ends."""
        name = name or f"{self._names[before]} before {self._names[after]}"
        constraint = modes.precedence(self.described(before), self.described(after), lag)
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
        name = name or f"{self._names[task]} ends by {time}"
        self._deadlines.append(self.builder.add(modes.deadline(self.described(task), time), name))

    def release(self, task: int, time: int, name: str = "") -> None:
        name = name or f"{self._names[task]} starts at {time} or later"
        self._releases.append(self.builder.add(modes.release(self.described(task), time), name))

    def resource(
        self,
        name: str,
        capacity: int,
        demands: Mapping[int, int | Demands],
        unavailable: Sequence[Window] = (),
    ) -> None:
        """A unary resource is a disjunction per pair of tasks, as in the paper's binary model."""
        users = {x: row for x, row in self._users(name, capacity, demands).items() if x.uses(row)}
        flexible = modes.resource(users, capacity)
        fixed = flexible.as_fixed()
        if fixed and goes_by_pairs(fixed):
            added = [self._keep_apart(name, *pair) for pair in combinations(fixed.starts, 2)]
        else:
            added = [self.builder.add(fixed or flexible, name)] if users else []
        windows = _merged(unavailable)
        if len(windows) * len(flexible.uses) > MAX_CLOSURES:
            cause = (
                f"{name!r} has more than {MAX_CLOSURES:,} pairs of a use and an unavailable time"
            )
            raise InputError(cause, "Plan for a shorter period")
        closures = [self._keep_out(name, x, row, windows) for x, row in users.items() if windows]
        greatest, by_mode = self._recorded(users)
        one = Resource(name, capacity, greatest, tuple(added), by_mode)
        self._resources.append(replace(one, unavailable=windows, closures=tuple(closures)))

    def supply(self, name: str, capacity: int, demands: Mapping[int, int | Demands]) -> None:
        """Add a resource that is used up. It binds the choice of modes, and no time."""
        users = {x: row for x, row in self._users(name, capacity, demands).items() if any(row)}
        constraint = modes.supply(users, capacity)
        if constraint.scope or not constraint.holds(()):
            index = self.builder.add(constraint, supply_name(name))
            greatest, by_mode = self._recorded(users)
            self._resources.append(
                Resource(name, capacity, greatest, (index,), by_mode, is_renewable=False)
            )

    def _users(
        self, name: str, capacity: int, demands: Mapping[int, int | Demands]
    ) -> dict[Task, Demands]:
        users = {}
        for index, demand in demands.items():
            task = self.described(index)
            users[task] = (demand,) * len(task.durations) if isinstance(demand, int) else demand
            if len(users[task]) != len(task.durations):
                cause = f"{self._names[index]!r} has {len(users[task])} demands for {name!r}"
                raise InputError(cause, f"Give one, or one for each of {len(task.durations)} modes")
        if min([capacity, *map(min, users.values())]) < 0:
            raise InputError(
                f"the resource {name!r} has a negative capacity or demand", "Give 0 or more"
            )
        return users

    def _recorded(self, users: Mapping[Task, Demands]) -> tuple[dict[int, int], dict[int, Demands]]:
        by_mode = {task.start: row for task, row in users.items() if task.start in self.choices}
        return {task.start: max(row) for task, row in users.items()}, by_mode

    def _keep_apart(self, resource: str, x: int, y: int) -> int:
        name = pair_name(resource, self._names[x], self._names[y])
        return self.builder.add(Disjunction(x, y, self.durations[x], self.durations[y]), name)

    def _keep_out(
        self, resource: str, task: Task, demands: Demands, times: Sequence[Window]
    ) -> int:
        name = closure_name(resource, self._names[task.start])
        return self.builder.add(modes.closure(task, demands, times), name)

    def schedule(self) -> Schedule:
        """Later additions do not affect it."""
        roles = tuple(self._precedences), tuple(self._deadlines), tuple(self._releases)
        durations, resources = dict(self.durations), tuple(self._resources)
        return Schedule(self.horizon, durations, resources, *roles, choices=dict(self.choices))


def _merged(windows: Sequence[Window]) -> tuple[Window, ...]:
    """Return the same times in order, with those that touch made one."""
    merged: list[Window] = []
    for begin, end in sorted(windows):
        if end <= begin:
            cause = f"the time from {begin} to {end} is empty"
            raise InputError(cause, "Give first when it begins, and then when it is over")
        if merged and begin <= merged[-1][1]:
            begin, end = merged[-1][0], max(merged.pop()[1], end)
        merged.append((begin, end))
    return tuple(merged)
