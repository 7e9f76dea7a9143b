"""A plan's scheduling items as plain lists, and the least makespan that counting allows them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from mpi_discsp.model.arrays import distinct
from mpi_discsp.model.constraints import Kind
from mpi_discsp.model.pacing import OBJECT, announce
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.scheduling.items import Deadline, Precedence, Release, item_of
from mpi_discsp.model.scheduling.modes import Task
from mpi_discsp.model.scheduling.schedule import Resource


class Project(NamedTuple):
    """Tasks go by their place in `tasks`. Optional ones are left out, with all that binds them."""

    tasks: list[Task]
    releases: list[int]
    deadlines: list[int]
    successors: list[list[tuple[int, int]]]  # Each is a task, and its lag after this one's end.
    order: list[int]  # It follows the precedences, and lacks the tasks on or after a cycle.
    resources: tuple[Resource, ...]
    is_whole: bool  # The problem has no cycle, and asks for nothing else.

    @classmethod
    def of(cls, problem: Problem) -> Project:
        schedule = problem.schedule
        assert schedule is not None
        described = (Task.of(x, schedule.durations, schedule.choices) for x in schedule.durations)
        tasks = [task for task in described if not task.is_optional]
        place = {task.start: at for at, task in enumerate(tasks)}
        releases = [problem.domain(task.start).low for task in tasks]
        deadlines = [schedule.horizon] * len(tasks)
        successors: list[list[tuple[int, int]]] = [[] for _ in tasks]
        known = sum(len(one.constraints + one.closures) for one in schedule.resources)
        known += sum(len(set(task.durations)) > 1 for task in tasks)  # These end by the horizon.
        for index in (*schedule.precedences, *schedule.releases, *schedule.deadlines):
            match item_of(problem.constraints[index], schedule):
                case Precedence(before, after, lag) if before in place and after in place:
                    successors[place[before]].append((place[after], lag))
                case Release(task, time) if task in place:
                    releases[place[task]] = max(releases[place[task]], time)
                case Deadline(task, time) if task in place:
                    deadlines[place[task]] = min(deadlines[place[task]], time)
                case _:
                    continue
            known += 1
        order = _in_order(successors)
        is_whole = known == len(problem.constraints) and len(order) == len(schedule.durations)
        resources = tuple(one for one in schedule.resources if _binds_all_users(problem, one))
        is_whole = is_whole and len(resources) == len(schedule.resources)
        return cls(tasks, releases, deadlines, successors, order, resources, is_whole)

    def uses(self) -> Iterator[tuple[int, int, int]]:
        """Yield a mode, counted through all tasks, with a resource's place and the demand on it."""
        counts = accumulate((len(task.durations) for task in self.tasks), initial=0)
        first = {task.start: (task, count) for task, count in zip(self.tasks, counts, strict=False)}
        for place, resource in enumerate(self.resources):
            for task, count in map(first.__getitem__, resource.demands):
                demands = resource.demands_of(task.start)
                for mode, duration in enumerate(task.durations):
                    demand = demands[mode % len(demands)]
                    if demand and (duration or not resource.is_renewable):
                        yield count + mode, place, demand

    def least_makespan(self) -> int:
        """Work must fit between the earliest start and the shortest tail of those that do it.

        That holds for each resource, and for all together, among which modes may share the work.
        """
        heads, tails = self._heads_and_tails()
        renewable = [one for one in self.resources if one.is_renewable and one.capacity]
        place = {task.start: at for at, task in enumerate(self.tasks)}
        bounds = [0]
        for group in [*([one] for one in renewable), renewable]:
            work: dict[int, list[int]] = {}  # A task has one number for each mode.
            for one in group:
                announce(OBJECT * len(one.demands))
                for x in one.demands.keys() & place.keys():
                    durations, demands = self.tasks[place[x]].durations, one.demands_of(x)
                    row = work.setdefault(place[x], [0] * len(durations))
                    for mode, duration in enumerate(durations):
                        row[mode] += duration * demands[mode % len(demands)]
            if users := [at for at, row in work.items() if min(row)]:
                length = -(-sum(min(work[at]) for at in users) // sum(r.capacity for r in group))
                head, tail = min(heads[at] for at in users), min(tails[at] for at in users)
                bounds.append(head + length + tail)
        return max(bounds)

    def _heads_and_tails(self) -> tuple[list[int], list[int]]:
        """Return each task's earliest start, and the time that must follow its end."""
        heads, tails = list(self.releases), [0] * len(self.tasks)
        shortest = [min(task.durations) for task in self.tasks]
        for at in self.order:
            for after, lag in self.successors[at]:
                heads[after] = max(heads[after], heads[at] + shortest[at] + lag)
        for at in reversed(self.order):
            for after, lag in self.successors[at]:
                tails[at] = max(tails[at], lag + shortest[after] + tails[after])
        return heads, tails


def _binds_all_users(problem: Problem, resource: Resource) -> bool:
    """What is left of a resource in a core may keep only some pairs of its tasks apart."""
    constraints, columns = resource.constraints, problem.constraints
    if not constraints:
        demands = resource.demands.values()
        return len(demands) < 2 and max(demands, default=0) <= resource.capacity
    if columns.kinds[constraints[0]] != Kind.DISJUNCTION:
        return True
    ends = np.sort(columns.take(np.array(constraints, np.int64)).scopes.reshape(-1, 2), axis=1)
    users = np.array([*resource.demands], np.int64)
    ends = ends[np.isin(ends, users).all(axis=1)]
    # A party does not see the pairs of two foreign tasks, which their owners keep apart.
    pairs = math.comb(len(users), 2) - math.comb(int((~problem.is_own[users]).sum()), 2)
    return len(distinct(ends[:, 0] * np.int64(problem.size) + ends[:, 1])) == pairs


def _in_order(successors: list[list[tuple[int, int]]]) -> list[int]:
    awaited = [0] * len(successors)
    for arcs in successors:
        for after, _ in arcs:
            awaited[after] += 1
    order = [at for at, count in enumerate(awaited) if not count]
    for at in order:
        for after, _ in successors[at]:
            awaited[after] -= 1
            if not awaited[after]:
                order.append(after)
    return order
