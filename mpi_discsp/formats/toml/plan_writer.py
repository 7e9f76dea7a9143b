"""Finds the constraints that can be written as scheduling items and read back unchanged."""

from __future__ import annotations

from collections import defaultdict
from itertools import combinations

from mpi_discsp.formats.toml.plan import pair_name
from mpi_discsp.model.constraints import Cumulative, Difference, Disjunction, Linear
from mpi_discsp.model.expressions.tree import Op
from mpi_discsp.model.limits import MAX_SOURCE_VALUE, MAX_VALUE
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.scheduling.planning import MAX_PAIRWISE_TASKS
from mpi_discsp.model.scheduling.schedule import Resource, Schedule, task_domain


class PlanItems:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        schedule = problem.schedule or Schedule(0, {})
        self.durations = {
            task: duration
            for task, duration in schedule.durations.items()
            if problem.domain(task) == task_domain(schedule.horizon, duration)
        }
        self.settings: dict[str, int] = {"horizon": schedule.horizon} if self.durations else {}
        self.resources: dict[str, object] = {}
        self.covered: set[int] = set()  # the constraints that need no entry of their own
        self._lists: dict[tuple[int, str], list[object]] = defaultdict(list)
        self._uses: dict[int, dict[str, int]] = defaultdict(dict)
        for index in (*schedule.precedences, *schedule.releases, *schedule.deadlines):
            self._add_timing(index)
        for resource in schedule.resources:
            if resource.name not in self.resources and self._add_resource(resource):
                self.covered.update(resource.constraints)
        self._share_deadline()

    def task_fields(self, task: int) -> dict[str, object]:
        fields: dict[str, object] = {}
        for key in ("after", "release", "deadline"):
            if items := self._lists[task, key]:
                fields[key] = items if key == "after" or len(items) > 1 else items[0]
        if uses := self._uses[task]:
            fields["uses"] = list(uses) if set(uses.values()) == {1} else uses
        return fields

    def _add_timing(self, index: int) -> None:
        constraint, name = self._problem.constraints[index], self._problem.name
        if index in self.covered or not self.durations.keys() >= set(constraint.scope):
            return
        fields: dict[str, object]
        match constraint:
            case Difference(before, task, gap):
                number = gap - self.durations[before]
                fields = {"task": name(before)} | ({"lag": number} if number else {})
                key, usual = "after", f"{name(before)} before {name(task)}"
            case Linear((task,), (1,), Op.LE, latest):
                number = latest + self.durations[task]
                key, fields, usual = "deadline", {"time": number}, f"{name(task)} ends by {number}"
            case Linear((task,), (-1,), Op.LE, bound):
                number = -bound
                key, fields = "release", {"time": number}
                usual = f"{name(task)} starts at {number} or later"
            case _:
                return
        if abs(number) <= (MAX_VALUE if key == "after" else MAX_SOURCE_VALUE):
            if (given := self._problem.constraint_name(index)) != usual:
                fields["name"] = given
            self._lists[task, key].append(
                fields if len(fields) > 1 else next(iter(fields.values()))
            )
            self.covered.add(index)

    def _share_deadline(self) -> None:
        """A deadline that every task has is said once."""
        lists = [self._lists[task, "deadline"] for task in self.durations]
        if len(lists) > 1 and all(items and items[-1] == lists[0][-1] for items in lists):
            shared = lists[0][-1]
            if isinstance(shared, int):
                self.settings["deadline"] = shared
                for items in lists:
                    items.pop()

    def _add_resource(self, resource: Resource) -> bool:
        problem, demands = self._problem, resource.demands
        if not all(self.durations.get(task) for task in demands):
            return False
        found = [(problem.constraints[i], problem.constraint_name(i)) for i in resource.constraints]
        unary = resource.capacity == 1 and set(demands.values()) == {1}
        if not unary or len(demands) > MAX_PAIRWISE_TASKS:
            durations = tuple(self.durations[task] for task in demands)
            whole = Cumulative(tuple(demands), durations, (*demands.values(),), resource.capacity)
            if found != ([(whole, resource.name)] if demands else []):
                return False
        else:
            pairs = [constraint.scope for constraint, _ in found]
            if not all(len(pair) == 2 and demands.keys() >= set(pair) for pair in pairs):
                return False
            if found != [self._apart(resource.name, *pair) for pair in pairs]:
                return False
            if sorted(pairs) != list(combinations(sorted(demands), 2)):
                listed = [[problem.name(task) for task in pair] for pair in pairs]
                self.resources[resource.name] = {"capacity": 1, "pairs": listed}
                return True
        self.resources[resource.name] = resource.capacity
        for task, demand in demands.items():
            self._uses[task][resource.name] = demand
        return True

    def _apart(self, resource: str, x: int, y: int) -> tuple[Disjunction, str]:
        name = pair_name(resource, self._problem.name(x), self._problem.name(y))
        return Disjunction(x, y, self.durations[x], self.durations[y]), name
