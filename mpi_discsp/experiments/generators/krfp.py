"""Schedules in the paper's model, the kernel resource feasibility problem.

Two tasks are linked if a precedence or a resource binds them. As in the paper's definitions, the
links form a connected graph and no pair is linked twice, so the mean degree is met exactly.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.experiments.generators.base import Generator, parameter
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.scheduling.planning import Planner


@dataclass(frozen=True, kw_only=True)
class Krfp(Generator):
    """A schedule with precedences, deadlines, and unary and discrete resources."""

    name = "krfp"
    connectivity: float = parameter(12.0, float, 0, 10**4, "mean number of tasks linked to a task")
    tasks: int = parameter(25, int, 1, 10**4, "number of tasks")
    agents: int = parameter(5, int, 1, 10**4, "agents, who own equally many tasks")
    horizon: int = parameter(46, int, 1, 10**6, "time by which every task ends")
    max_duration: int = parameter(5, int, 1, 10**6, "durations run from 1 to this")
    precedence_share: float = parameter(0.25, float, 0, 1, "share of links that are precedences")
    discrete_share: float = parameter(0.1, float, 0, 1, "share of links from discrete resources")
    deadline_share: float = parameter(0.2, float, 0, 1, "chance that a task has a deadline")
    resource_tasks: int = parameter(5, int, 2, 300, "most tasks on one resource")
    capacity: int = parameter(3, int, 2, 10**6, "of a discrete resource; demands are below it")

    @property
    def _link_count(self) -> int:
        return round(self.tasks * self.connectivity / 2)

    def check(self) -> None:
        if self.connectivity > self.tasks - 1 or self._link_count < self.tasks - 1:
            least = 2 * (self.tasks - 1) / self.tasks
            raise InputError(
                f"{self.tasks} connected tasks cannot have connectivity {self.connectivity:g}",
                f"Give a connectivity from {least:g} to {self.tasks - 1}",
            )
        if self.agents > self.tasks:
            raise InputError("there are more agents than tasks", "Give fewer agents")
        if self.max_duration > self.horizon:
            raise InputError("a task may be longer than the horizon", "Give a longer horizon")
        if self.precedence_share + self.discrete_share > 1 + 1e-9:
            cause = "the shares of precedences and discrete resources add up to more than 1"
            raise InputError(cause, "Lower one of them")

    def draw(self, random: np.random.Generator, title: str) -> Problem:
        planner = Planner(ProblemBuilder(title), self.horizon)
        for task in range(self.tasks):
            duration = int(random.integers(1, self.max_duration + 1))
            planner.task(f"t{task + 1}", duration, f"a{task * self.agents // self.tasks + 1}")
        links = _Links(self.tasks, random)
        tree = links.spanning_tree()
        precedences = max(len(tree), round(self.precedence_share * self._link_count))
        self._add_resources(planner, links, self._link_count - precedences, random)
        # Precedences follow one hidden order of the tasks, so they never form a cycle.
        position = random.permutation(self.tasks).tolist()
        for pair in [*tree, *links.groups(2, self._link_count - links.count, smallest=2)]:
            before, after = sorted(pair, key=position.__getitem__)
            planner.precedence(before, after)
        for task in np.flatnonzero(random.random(self.tasks) < self.deadline_share).tolist():
            earliest = max(self.horizon // 2, planner.durations[task])
            planner.deadline(task, int(random.integers(earliest, self.horizon + 1)))
        return planner.builder.build(planner.schedule())

    def _add_resources(
        self, planner: Planner, links: _Links, budget: int, random: np.random.Generator
    ) -> None:
        goal = links.count + budget
        discrete = min(budget, round(self.discrete_share * self._link_count))
        for number, users in enumerate(links.groups(self.resource_tasks, discrete, smallest=3), 1):
            demands = random.integers(1, self.capacity, len(users)).tolist()
            planner.resource(f"pool{number}", self.capacity, dict(zip(users, demands, strict=True)))
        unary = links.groups(self.resource_tasks, goal - links.count, smallest=2)
        for number, users in enumerate(unary, 1):
            planner.resource(f"machine{number}", 1, dict.fromkeys(users, 1))


class _Links:
    """Hands out groups of tasks of which no two are linked yet, and links them."""

    def __init__(self, size: int, random: np.random.Generator) -> None:
        self.count = 0
        self._random = random
        self._free = ~np.eye(size, dtype=np.bool_)
        self._partners = np.full(size, size - 1)  # the row sums of `_free`

    def spanning_tree(self) -> list[list[int]]:
        order = self._random.permutation(len(self._free)).tolist()
        return [
            self._link([order[self._random.integers(place)], order[place]])
            for place in range(1, len(order))
        ]

    def groups(self, largest: int, budget: int, smallest: int) -> Iterator[list[int]]:
        """Groups that add `budget` links, or fewer if the next group would be too small."""
        goal = self.count + budget
        while self.count < goal:
            group = self._unlinked_group(largest, goal - self.count)
            if len(group) < smallest:
                return
            yield self._link(group)

    def _unlinked_group(self, largest: int, budget: int) -> list[int]:
        group: list[int] = []
        candidates = self._partners > 0
        while len(group) < largest and len(group) <= budget and candidates.any():
            budget -= len(group)
            group.append(int(self._random.choice(np.flatnonzero(candidates))))
            candidates &= self._free[group[-1]]
        return group

    def _link(self, group: list[int]) -> list[int]:
        self._free[np.ix_(group, group)] = False
        self._partners[group] -= len(group) - 1
        self.count += len(group) * (len(group) - 1) // 2
        return sorted(group)
