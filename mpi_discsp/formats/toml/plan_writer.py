"""Finds the constraints that can be written as scheduling items and read back unchanged.

Each item is made again as the reader would make it, and is used only if that gives the same.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from itertools import combinations
from typing import TypeAlias

from mpi_discsp.model.constraints import Constraint, Disjunction
from mpi_discsp.model.limits import MAX_SOURCE_VALUE, MAX_VALUE
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.scheduling import modes, planning
from mpi_discsp.model.scheduling.items import Deadline, Precedence, Release, item_of
from mpi_discsp.model.scheduling.modes import MODE_SUFFIX, Demands, Task
from mpi_discsp.model.scheduling.schedule import Resource, Schedule, task_domain

_Named: TypeAlias = tuple[Constraint, str]


class PlanItems:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._schedule = schedule = problem.schedule or Schedule(0, {})
        self.covered: set[int] = set()  # These constraints need no entry of their own.
        self.mode_variables: set[int] = set()  # Nor do these variables.
        names = problem.constraint_names if schedule.choices else ()
        self._with_name = {name: index for index, name in enumerate(names)}
        self.tasks = {
            task: Task.of(task, schedule.durations, schedule.choices)
            for task, duration in schedule.durations.items()
            if problem.domain(task) == task_domain(schedule.horizon, duration)
            and (task not in schedule.choices or self._add_choice(task))
        }
        self.settings: dict[str, int] = {"horizon": schedule.horizon} if self.tasks else {}
        self.resources: dict[str, object] = {}
        self.stated: dict[str, Resource] = {}  # These are behind the entries of `resources`.
        self._lists: dict[tuple[int, str], list[object]] = defaultdict(list)
        self._uses: dict[int, dict[str, Demands]] = defaultdict(dict)
        for index in (*schedule.precedences, *schedule.releases, *schedule.deadlines):
            self._add_timing(index)
        for resource in schedule.resources:
            if resource.name not in self.resources and self._add_resource(resource):
                self.covered.update(resource.constraints + resource.closures)
                self.stated[resource.name] = resource
        self._share_deadline()

    def _add_choice(self, start: int) -> bool:
        problem, schedule = self._problem, self._schedule
        choice, name = schedule.choices[start], problem.name(start)
        if (choice.variable, problem.name(choice.variable)) != (start + 1, name + MODE_SUFFIX):
            return False
        if problem.owner is not None and problem.owner[start] != problem.owner[choice.variable]:
            return False
        if max(choice.durations) > choice.shortest:
            task = Task.of(start, schedule.durations, schedule.choices)
            index = self._with_name.get(planning.horizon_name(name))
            fits = modes.deadline(task, schedule.horizon)
            if index is None or problem.constraints[index] != fits:
                return False
            self.covered.add(index)
        self.mode_variables.add(choice.variable)
        return True

    def length_fields(self, start: int) -> dict[str, object]:
        """Return the keys that say how long a task takes, with what each of its modes uses."""
        task, uses = self.tasks[start], self._uses[start]
        fields: dict[str, object] = {"optional": True} if task.is_optional else {}
        if start not in self._schedule.choices or (task.is_optional and len(task.durations) == 1):
            return {"duration": task.durations[0], **fields}
        varying = {name: row for name, row in uses.items() if len(set(row)) > 1}
        listed = [
            {"duration": duration, **_uses({name: row[m] for name, row in varying.items()})}
            for m, duration in enumerate(task.durations)
        ]
        return {"modes": listed, **fields}

    def task_fields(self, task: int) -> dict[str, object]:
        fields: dict[str, object] = {}
        for key in ("after", "release", "deadline"):
            if items := self._lists[task, key]:
                fields[key] = items if key == "after" or len(items) > 1 else items[0]
        shared = {name: row[0] for name, row in self._uses[task].items() if len(set(row)) == 1}
        return fields | _uses(shared)

    def _add_timing(self, index: int) -> None:
        constraint, name, tasks = self._problem.constraints[index], self._problem.name, self.tasks
        fields: dict[str, object]
        match item_of(constraint, self._schedule):
            case Precedence(before, task, number) if before in tasks and task in tasks:
                made = modes.precedence(tasks[before], tasks[task], number)
                fields = {"task": name(before)} | ({"lag": number} if number else {})
                key, usual = "after", f"{name(before)} before {name(task)}"
            case Deadline(task, number) if task in tasks:
                made = modes.deadline(tasks[task], number)
                key, fields, usual = "deadline", {"time": number}, f"{name(task)} ends by {number}"
            case Release(task, number) if task in tasks:
                made = modes.release(tasks[task], number)
                key, fields = "release", {"time": number}
                usual = f"{name(task)} starts at {number} or later"
            case _:
                return
        is_small = abs(number) <= (MAX_VALUE if key == "after" else MAX_SOURCE_VALUE)
        if is_small and made == constraint and index not in self.covered:
            if (given := self._problem.constraint_name(index)) != usual:
                fields["name"] = given
            entry = fields if len(fields) > 1 else next(iter(fields.values()))
            self._lists[task, key].append(entry)
            self.covered.add(index)

    def _share_deadline(self) -> None:
        """A deadline that every task has is said once."""
        lists = [self._lists[task, "deadline"] for task in self.tasks]
        if len(lists) > 1 and all(items and items[-1] == lists[0][-1] for items in lists):
            shared = lists[0][-1]
            if isinstance(shared, int):
                self.settings["deadline"] = shared
                for items in lists:
                    items.pop()

    def _found(self, constraints: tuple[int, ...]) -> list[_Named]:
        problem = self._problem
        return [(problem.constraints[i], problem.constraint_name(i)) for i in constraints]

    def _add_resource(self, resource: Resource) -> bool:
        if not self.tasks.keys() >= resource.demands.keys():
            return False
        users = {self.tasks[task]: resource.demands_of(task) for task in resource.demands}
        if any(len(task.durations) != len(row) for task, row in users.items()):
            return False
        fields: dict[str, object] = {"capacity": resource.capacity}
        found = self._found(resource.constraints)
        if not resource.is_renewable:
            fields["renewable"] = False
            made = [(modes.supply(users, resource.capacity), planning.supply_name(resource.name))]
        elif not all(task.uses(row) for task, row in users.items()):
            return False
        elif (made_whole := _whole(resource, users)) is not None:
            made = made_whole
        else:
            pairs = [constraint.scope for constraint, _ in found]
            if not all(len(pair) == 2 and resource.demands.keys() >= set(pair) for pair in pairs):
                return False
            made = [self._apart(resource.name, *pair) for pair in pairs]
            if sorted(pairs) != list(combinations(sorted(resource.demands), 2)):
                fields["pairs"] = [[self._problem.name(task) for task in pair] for pair in pairs]
                users = {}
        if found != made or self._found(resource.closures) != self._closures(resource, users):
            return False
        if resource.unavailable and "pairs" not in fields:
            fields["unavailable"] = resource.unavailable
        self.resources[resource.name] = fields if len(fields) > 1 else resource.capacity
        for task, row in users.items():
            self._uses[task.start][resource.name] = row
        return True

    def _closures(self, resource: Resource, users: Mapping[Task, Demands]) -> list[_Named]:
        if not resource.unavailable:
            return []
        closures = []
        for task, row in users.items():
            name = planning.closure_name(resource.name, self._problem.name(task.start))
            closures.append((modes.closure(task, row, resource.unavailable), name))
        return closures

    def _apart(self, resource: str, x: int, y: int) -> _Named:
        name, durations = self._problem.name, self._schedule.durations
        disjunction = Disjunction(x, y, durations[x], durations[y])
        return disjunction, planning.pair_name(resource, name(x), name(y))


def _whole(resource: Resource, users: Mapping[Task, Demands]) -> list[_Named] | None:
    """Return the one constraint of a renewable resource, or None if it has one for each pair."""
    flexible = modes.resource(users, resource.capacity)
    fixed = flexible.as_fixed()
    if fixed and planning.goes_by_pairs(fixed):
        return None
    return [(fixed or flexible, resource.name)] if users else []


def _uses(demands: Mapping[str, int]) -> dict[str, object]:
    used = {name: demand for name, demand in demands.items() if demand}
    return {"uses": list(used) if set(used.values()) == {1} else used} if used else {}
