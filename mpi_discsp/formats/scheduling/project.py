"""A project as the scheduling benchmarks state it, and the problem that it becomes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from mpi_discsp.errors import InputError
from mpi_discsp.formats.words import located
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.scheduling.planning import Planner


@dataclass(frozen=True)
class Job:
    name: str
    duration: int
    demands: Mapping[str, int]  # by resource
    successors: Sequence[int]  # numbered from 1
    line: int


@dataclass
class Project:
    jobs: list[Job] = field(default_factory=list)
    capacities: dict[str, int] = field(default_factory=dict)
    horizon: int | None = None
    release: int = 0

    def problem(self, builder: ProblemBuilder, deadline: int | None) -> Problem:
        planner = Planner(builder, self._horizon(builder.notes, deadline))
        users: dict[str, dict[int, int]] = {name: {} for name in self.capacities}
        for job in self.jobs:
            with located(job.line):
                task = planner.task(job.name, job.duration)
            for resource, demand in job.demands.items():
                users[resource][task] = demand
        for task, job in enumerate(self.jobs):
            for successor in job.successors:
                if not 1 <= successor <= len(self.jobs):
                    remedy = f"Number the successors from 1 to {len(self.jobs)}"
                    raise InputError(f"there is no job {successor}", remedy, line=job.line)
                planner.precedence(task, successor - 1)
        for resource, capacity in self.capacities.items():
            planner.resource(resource, capacity, users[resource])
        for task in range(len(self.jobs)):
            if self.release:
                planner.release(task, self.release)
            if deadline is not None:
                planner.deadline(task, deadline)
        return builder.build(planner.schedule())

    def _horizon(self, notes: list[str], deadline: int | None) -> int:
        horizon, origin = self.horizon, "the file's horizon"
        if horizon is None:
            horizon = self.release + sum(job.duration for job in self.jobs)
            origin = "the sum of the durations" + (" and the release date" if self.release else "")
        if deadline is None:
            notes.append(f"no --deadline was given, so every task ends by {horizon}, {origin}")
        return max(horizon, deadline or 0)
