"""Patterson's project format (.rcp): counts, capacities, then each job with its successors."""

from __future__ import annotations

from mpi_discsp.formats.request import Request
from mpi_discsp.formats.scheduling.project import Job, Mode, Project
from mpi_discsp.formats.source import Source
from mpi_discsp.formats.words import Numbers, numbered_lines
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.problem import Problem


def read(source: Source, request: Request) -> Problem:
    numbers = Numbers(numbered_lines(source.text))
    size, resources = numbers.take("the number of jobs"), numbers.take("the number of resources")
    project = Project()
    for resource in range(1, resources + 1):
        project.capacities[f"R{resource}"] = numbers.take(f"the capacity of resource {resource}")
    for job in range(1, size + 1):
        duration, line = numbers.take(f"the duration of job {job}"), numbers.line
        demands = {name: numbers.take(f"a demand of job {job}") for name in project.capacities}
        count = numbers.take(f"the number of successors of job {job}")
        successors = numbers.several(count, f"a successor of job {job}")
        project.jobs.append(Job(f"t{job}", [Mode(duration, demands)], successors, line))
    numbers.finish(f"the last of {size} jobs")
    return project.problem(ProblemBuilder(source.title), request.deadline)
