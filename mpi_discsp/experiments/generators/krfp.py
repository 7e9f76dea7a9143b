"""Schedules in the paper's model, the kernel resource feasibility problem.

Two tasks are linked if a precedence or a resource binds them. As in the paper's definitions, the
links form a connected graph and no pair is linked twice, so the mean degree is met exactly.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.experiments.generators.base import Generator, parameter
from mpi_discsp.model.arrays import BoolArray, IntArray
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
    private_share: float | None = parameter(
        None, float, 0, 1, "share of each agent's tasks that are linked to no other agent's"
    )
    reach: int | None = parameter(None, int, 1, 10**4, "link only agents at most so far apart")
    flaw: int | None = parameter(
        None, int, 2, 300, "give so many tasks of a machine a deadline that they cannot all meet"
    )

    @property
    def _link_count(self) -> int:
        return round(self.tasks * self.connectivity / 2)

    @property
    def _owners(self) -> IntArray:
        return np.arange(self.tasks) * self.agents // self.tasks

    def linkable(self) -> BoolArray:
        """Say for each pair of tasks whether they may be linked.

        The agents stand in a line, and the first task of each is public. So the pairs that may be
        linked always form a connected graph.
        """
        owners = self._owners
        counts = np.bincount(owners)
        places = np.arange(self.tasks) - (np.cumsum(counts) - counts)[owners]
        public = places < np.maximum(1, np.round((1 - (self.private_share or 0)) * counts))[owners]
        reach = self.reach or self.agents
        linkable: BoolArray = np.less_equal.outer(owners, owners + reach)
        linkable &= linkable.T & np.outer(public, public)
        linkable |= np.equal.outer(owners, owners)
        np.fill_diagonal(linkable, False)
        return linkable

    def check(self) -> None:
        if self.agents > self.tasks:
            raise InputError("there are more agents than tasks", "Give fewer agents")
        if self.connectivity > self.tasks - 1 or self._link_count < self.tasks - 1:
            least = 2 * (self.tasks - 1) / self.tasks
            raise InputError(
                f"{self.tasks} connected tasks cannot have connectivity {self.connectivity:g}",
                f"Give a connectivity from {least:g} to {self.tasks - 1}",
            )
        if self.private_share or self.reach:
            most = self.linkable().sum() / self.tasks
            if self.connectivity > most:
                raise InputError(
                    f"with this private share and reach, the connectivity is at most {most:g}",
                    "Give a lower connectivity, a smaller private share or a longer reach",
                )
        if self.max_duration > self.horizon:
            raise InputError("a task may be longer than the horizon", "Give a longer horizon")
        if self.precedence_share + self.discrete_share > 1 + 1e-9:
            cause = "the shares of precedences and discrete resources add up to more than 1"
            raise InputError(cause, "Lower one of them")

    def draw(self, random: np.random.Generator, title: str) -> Problem:
        planner = Planner(ProblemBuilder(title), self.horizon)
        for task, owner in enumerate(self._owners.tolist()):
            duration = int(random.integers(1, self.max_duration + 1))
            planner.task(f"t{task + 1}", duration, f"a{owner + 1}")
        links = _Links(self.linkable(), random)
        tree = links.spanning_tree()
        precedences = max(len(tree), round(self.precedence_share * self._link_count))
        machines = self._add_resources(planner, links, self._link_count - precedences, random)
        # Precedences follow one hidden order of the tasks, so they never form a cycle.
        position = random.permutation(self.tasks).tolist()
        for pair in [*tree, *links.groups(2, self._link_count - links.count, smallest=2)]:
            before, after = sorted(pair, key=position.__getitem__)
            planner.precedence(before, after)
        for task in np.flatnonzero(random.random(self.tasks) < self.deadline_share).tolist():
            earliest = max(self.horizon // 2, planner.durations[task])
            planner.deadline(task, int(random.integers(earliest, self.horizon + 1)))
        if self.flaw:
            _add_flaw(planner, max(machines, key=len, default=[])[: self.flaw])
        return planner.builder.build(planner.schedule())

    def _add_resources(
        self, planner: Planner, links: _Links, budget: int, random: np.random.Generator
    ) -> list[list[int]]:
        """Return the tasks of each unary resource."""
        goal = links.count + budget
        discrete = min(budget, round(self.discrete_share * self._link_count))
        for number, users in enumerate(links.groups(self.resource_tasks, discrete, smallest=3), 1):
            demands = random.integers(1, self.capacity, len(users)).tolist()
            planner.resource(f"pool{number}", self.capacity, dict(zip(users, demands, strict=True)))
        unary = list(links.groups(self.resource_tasks, goal - links.count, smallest=2))
        for number, users in enumerate(unary, 1):
            planner.resource(f"machine{number}", 1, dict.fromkeys(users, 1))
        return unary


def _add_flaw(planner: Planner, tasks: list[int]) -> None:
    """The tasks share a machine, and must all end just before their work can be done."""
    if not tasks:
        remedy = "Raise the connectivity, or lower the shares of precedences and discrete resources"
        raise InputError("the schedule has no machine to hold a flaw", remedy)
    work = sum(planner.durations[task] for task in tasks)
    for task in tasks:
        planner.deadline(task, work - 1, f"t{task + 1} is in the flaw, and ends by {work - 1}")


class _Links:
    """Hands out groups of tasks of which no two are linked yet, and links them."""

    def __init__(self, linkable: BoolArray, random: np.random.Generator) -> None:
        self.count = 0
        self._random = random
        self._free = linkable
        self._partners = linkable.sum(axis=1)  # These stay the row sums of `_free`.

    def spanning_tree(self) -> list[list[int]]:
        """Link each task, in a random order, to one before it. A task that cannot yet, waits."""
        waiting = deque(self._random.permutation(len(self._free)).tolist())
        joined, tree = np.array([waiting.popleft()]), []
        while waiting:
            task = waiting.popleft()
            parents = joined[self._free[task, joined]]
            if len(parents):
                tree.append(self._link([int(parents[self._random.integers(len(parents))]), task]))
                joined = np.append(joined, task)
            else:
                waiting.append(task)
        return tree

    def groups(self, largest: int, budget: int, smallest: int) -> Iterator[list[int]]:
        """Yield groups that add `budget` links, or fewer if the next group would be too small."""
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
