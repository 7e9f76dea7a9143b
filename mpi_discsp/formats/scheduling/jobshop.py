"""OR-Library job shops: the counts, then for each job its (machine, duration) pairs in order."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import dropwhile

from mpi_discsp.formats.request import Request
from mpi_discsp.formats.scheduling.project import Mode
from mpi_discsp.formats.scheduling.shop import Shop
from mpi_discsp.formats.source import Source
from mpi_discsp.formats.words import Numbers, numbered_lines
from mpi_discsp.model.problem import Problem


def read(source: Source, request: Request) -> Problem:
    numbers = Numbers(body(numbered_lines(source.text)))
    jobs, machines = numbers.take("the number of jobs"), numbers.take("the number of machines")
    shop = Shop(machines)
    for index in range(jobs * machines):
        job, step = divmod(index, machines)
        number = numbers.take(f"the machine of operation {step} of job {job}")
        machine = shop.machine(number, numbers.line)
        duration = numbers.take(f"the duration of operation {step} of job {job}")
        shop.add(job, step, machines, [Mode(duration, {machine: 1})], numbers.line)
    numbers.finish(f"the last of {jobs} jobs")
    return shop.problem(source, request)


def body(lines: Iterable[tuple[int, list[str]]]) -> Iterator[tuple[int, list[str]]]:
    """Return the lines from the counts on.

    The library puts a title above, and rules of + around.
    """
    unruled = (line for line in lines if not line[1][0].startswith("++"))
    return dropwhile(lambda line: not all(word.isdigit() for word in line[1][:2]), unruled)
