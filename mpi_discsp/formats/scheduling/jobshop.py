"""OR-Library job shops: the counts, then for each job its (machine, duration) pairs in order."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import dropwhile

from mpi_discsp.errors import InputError
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.scheduling.project import Job, Project
from mpi_discsp.formats.source import Source
from mpi_discsp.formats.words import Numbers, numbered_lines
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.problem import Problem


def read(source: Source, request: Request) -> Problem:
    numbers = Numbers(body(numbered_lines(source.text)))
    jobs, machines = numbers.take("the number of jobs"), numbers.take("the number of machines")
    project, used = Project(), set[int]()
    for index in range(jobs * machines):
        job, step = divmod(index, machines)
        name = f"j{job}o{step}"
        machine = numbers.take(f"the machine of operation {step} of job {job}")
        used.add(machine)
        if machine > machines or len(used) > machines:  # some files count them from 1
            remedy = f"Number the machines from 0 to {machines - 1}, each before its duration"
            raise InputError(f"there is no machine {machine}", remedy, line=numbers.line)
        duration = numbers.take(f"the duration of operation {step} of job {job}")
        successors = [index + 2] if step + 1 < machines else []
        project.jobs.append(Job(name, duration, {f"M{machine}": 1}, successors, numbers.line))
    numbers.finish(f"the last of {jobs} jobs")
    project.capacities = {f"M{machine}": 1 for machine in sorted(used)}
    return project.problem(ProblemBuilder(source.title), request.deadline)


def body(lines: Iterable[tuple[int, list[str]]]) -> Iterator[tuple[int, list[str]]]:
    """The lines from the counts on. The library puts a title above, and rules of + around."""
    unruled = (line for line in lines if not line[1][0].startswith("++"))
    return dropwhile(lambda line: not all(word.isdigit() for word in line[1][:2]), unruled)
