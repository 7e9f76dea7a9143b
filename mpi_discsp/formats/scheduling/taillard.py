"""Job shops in Taillard's layout: the counts, a matrix of durations, and one of machines."""

from __future__ import annotations

from itertools import chain

from mpi_discsp.errors import InputError
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.scheduling.jobshop import body
from mpi_discsp.formats.scheduling.project import Mode
from mpi_discsp.formats.scheduling.shop import Shop
from mpi_discsp.formats.source import Source
from mpi_discsp.formats.words import Numbers, numbered_lines
from mpi_discsp.model.problem import Problem

_HEADINGS = ("times", "processingtimes", "machines")


def read(source: Source, request: Request) -> Problem:
    lines = body(numbered_lines(source.text))
    line, header = next(lines, (1, []))
    if len(header) < 2:  # Seeds and bounds may follow the counts.
        raise InputError("the counts are missing", "Start with a line 'JOBS MACHINES'", line=line)
    rows = (row for row in lines if "".join(row[1]).lower().rstrip(":") not in _HEADINGS)
    numbers = Numbers(chain([(line, header[:2])], rows))
    jobs, machines = numbers.take("the number of jobs"), numbers.take("the number of machines")
    durations = []
    for at in range(jobs * machines):
        job, step = divmod(at, machines)
        duration = numbers.take(f"the duration of operation {step} of job {job}")
        durations.append((duration, numbers.line))
    shop = Shop(machines)
    for at, (duration, line) in enumerate(durations):
        job, step = divmod(at, machines)
        number = numbers.take(f"the machine of operation {step} of job {job}")
        mode = Mode(duration, {shop.machine(number, numbers.line): 1})
        shop.add(job, step, machines, [mode], line)
    numbers.finish(f"the machines of the last of {jobs} jobs")
    return shop.problem(source, request)
