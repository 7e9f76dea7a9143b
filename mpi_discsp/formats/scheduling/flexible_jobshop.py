"""Flexible job shops (.fjs). Each operation lists the machines that can do it, with their times."""

from __future__ import annotations

from itertools import chain

from mpi_discsp.errors import InputError
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.scheduling.project import Mode
from mpi_discsp.formats.scheduling.shop import Shop
from mpi_discsp.formats.source import Source
from mpi_discsp.formats.words import Numbers, numbered_lines
from mpi_discsp.model.problem import Problem


def read(source: Source, request: Request) -> Problem:
    lines = numbered_lines(source.text)
    line, header = next(lines, (1, []))
    if len(header) not in (2, 3):  # A third number is the mean count of an operation's machines.
        raise InputError("the counts are missing", "Start with a line 'JOBS MACHINES'", line=line)
    numbers = Numbers(chain([(line, header[:2])], lines))
    jobs = numbers.take("the number of jobs")
    shop = Shop(numbers.take("the number of machines"), is_flexible=True)
    for job in range(jobs):
        steps = numbers.take(f"the number of operations of job {job}")
        for step in range(steps):
            modes = _modes(numbers, shop, f"operation {step} of job {job}")
            shop.add(job, step, steps, modes, numbers.line)
    numbers.finish(f"the last of {jobs} jobs")
    return shop.problem(source, request)


def _modes(numbers: Numbers, shop: Shop, operation: str) -> list[Mode]:
    modes = []
    for _ in range(numbers.take(f"the number of machines of {operation}")):
        machine = shop.machine(numbers.take(f"a machine of {operation}"), numbers.line)
        modes.append(Mode(numbers.take(f"a duration of {operation}"), {machine: 1}))
    if not modes:
        raise InputError(f"{operation} has no machine", "Give it one", line=numbers.line)
    return modes
