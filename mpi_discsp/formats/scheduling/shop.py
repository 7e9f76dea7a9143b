"""What the job shop formats share: jobs whose operations follow each other on machines."""

from __future__ import annotations

from collections.abc import Sequence

from mpi_discsp.errors import InputError
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.scheduling.project import Job, Mode, Project
from mpi_discsp.formats.source import Source
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.problem import Problem


class Shop:
    """Machines may be numbered from 0 or from 1."""

    def __init__(self, machines: int, is_flexible: bool = False) -> None:
        self._machines, self._used = machines, set[int]()
        self._project = Project(has_modes=is_flexible)

    def machine(self, number: int, line: int) -> str:
        """Return a machine's name, if the shop can have it."""
        self._used.add(number)
        if number > self._machines or len(self._used) > self._machines:
            remedy = f"Number the machines from 0 to {self._machines - 1}, or from 1"
            raise InputError(f"there is no machine {number}", remedy, line=line)
        return f"M{number}"

    def add(self, job: int, step: int, steps: int, modes: Sequence[Mode], line: int) -> None:
        """Add an operation. They come job by job, and in order."""
        number = self._project.first + len(self._project.jobs)
        successors = [number + 1] if step + 1 < steps else []
        self._project.jobs.append(Job(f"j{job}o{step}", modes, successors, line))

    def problem(self, source: Source, request: Request) -> Problem:
        self._project.capacities = {f"M{machine}": 1 for machine in sorted(self._used)}
        return self._project.problem(ProblemBuilder(source.title), request.deadline)
