"""A project as the scheduling benchmarks state it, and the problem that it becomes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from mpi_discsp.errors import InputError
from mpi_discsp.formats.words import located
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.scheduling.planning import Planner


class Mode(NamedTuple):
    duration: int
    demands: Mapping[str, int]  # The key is a resource.


@dataclass(frozen=True)
class Job:
    name: str
    modes: Sequence[Mode]
    successors: Sequence[int]  # They are numbered from the project's `first`.
    line: int
    lags: Sequence[int] | None = None  # These lie between the starts, and may be negative.

    @property
    def reach(self) -> int:
        """The most by which it can hold up another job."""
        return max([*(mode.duration for mode in self.modes), *(self.lags or ())])


@dataclass
class Project:
    jobs: list[Job] = field(default_factory=list)
    capacities: dict[str, int] = field(default_factory=dict)
    supplies: dict[str, int] = field(default_factory=dict)  # These resources are used up.
    horizon: int | None = None
    release: int = 0
    first: int = 1
    has_modes: bool = False  # Every job then gets a variable for its mode, even if it has just one.

    def problem(self, builder: ProblemBuilder, deadline: int | None) -> Problem:
        planner = Planner(builder, self._horizon(builder.notes, deadline))
        tasks = [self._declare(planner, job) for job in self.jobs]
        users: dict[str, dict[int, tuple[int, ...]]] = {}
        for task, job in zip(tasks, self.jobs, strict=True):
            with located(job.line):
                self._link(planner, tasks, task, job)
            for name in {name: None for mode in job.modes for name in mode.demands}:
                users.setdefault(name, {})[task] = tuple(m.demands.get(name, 0) for m in job.modes)
        for name, capacity in self.capacities.items():
            planner.resource(name, capacity, users.get(name, {}))
        for name, amount in self.supplies.items():
            planner.supply(name, amount, users.get(name, {}))
        for task in tasks:
            if self.release:
                planner.release(task, self.release)
            if deadline is not None:
                planner.deadline(task, deadline)
        return builder.build(planner.schedule())

    def _declare(self, planner: Planner, job: Job) -> int:
        durations = [mode.duration for mode in job.modes]
        with located(job.line):
            if self.has_modes:
                return planner.task_with_modes(job.name, durations, is_optional=False)
            return planner.task(job.name, durations[0])

    def _link(self, planner: Planner, tasks: Sequence[int], task: int, job: Job) -> None:
        for place, successor in enumerate(job.successors):
            if not 0 <= (other := successor - self.first) < len(tasks):
                remedy = f"Number the successors from {self.first} to {self.first + len(tasks) - 1}"
                raise InputError(f"there is no job {successor}", remedy)
            if job.lags is None:
                planner.precedence(task, tasks[other])
                continue
            lag, one, two = job.lags[place], job.name, self.jobs[other].name
            if lag >= 0:
                name = f"{two} starts at least {lag} after {one} starts"
            else:
                name = f"{one} starts at most {-lag} after {two} starts"
            planner.precedence(task, tasks[other], lag - job.modes[0].duration, name)

    def _horizon(self, notes: list[str], deadline: int | None) -> int:
        horizon, origin = self.horizon, "the file's horizon"
        if horizon is None:
            horizon = self.release + sum(job.reach for job in self.jobs)
            origin = "the sum of the " + ("longest durations" if self.has_modes else "durations")
            origin += " or lags" if any(job.lags for job in self.jobs) else ""
            origin += " and the release date" if self.release else ""
        if deadline is None:
            notes.append(f"no --deadline was given, so every task ends by {horizon}, {origin}")
        return max(horizon, deadline or 0)


def resource_names(counts: Mapping[str, int]) -> list[str]:
    """R is for a renewable resource, N for one that is used up, and D for one that is both."""
    return [f"{letter}{i + 1}" for letter, count in counts.items() for i in range(count)]


def with_resources(project: Project, capacities: Mapping[str, int]) -> Project:
    project.capacities = {name: amount for name, amount in capacities.items() if name[0] != "N"}
    project.supplies = {name: amount for name, amount in capacities.items() if name[0] != "R"}
    return project
