"""How well a file without a mark fits each of the formats that are little more than rows.

Each public function is the `shape` of an entry in the catalogue. It judges the whole sample, and
no count in the file makes it work longer than the sample is long.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from enum import IntEnum
from itertools import accumulate, chain, islice
from typing import Final, TypeAlias

from mpi_discsp.errors import InputError
from mpi_discsp.formats.scheduling.jobshop import body
from mpi_discsp.formats.words import numbered_lines

MAX_SAMPLE: Final = 1 << 20  # Of a longer file, only so many bytes are judged.

_Row: TypeAlias = Sequence[int]
_AMOUNT = re.compile(r"\+?[0-9]{1,19}|-0")
_EDGE = re.compile(r"\d++[ \t,;]++\d++(?:[ \t,;]++(?:-?[\d.]++(?:e[-+]?\d++)?|\{.*\}))?")
_ATTRIBUTED_EDGE = re.compile(r"\S++[ \t]++\S++[ \t]++\{.*\}")
_SNAP_HEADER = re.compile(r"^# *(?:Nodes:|FromNodeId)", re.MULTILINE)
_SEPARATOR: Final = r"[ \t,;]++"
_EDGE_HEADING = re.compile(r"""[a-z_"][\w"]*+(?:[ \t,;]++[a-z_"][\w"]*+){1,2}""", re.IGNORECASE)


class Fit(IntEnum):
    NONE = 0
    DAMAGED = 1  # Enough is laid out in the format's way that its reader should find the fault.
    POSSIBLE = 2  # Nothing contradicts the format, but that could be chance.
    SURE = 3  # The counts and the layout both agree.


class Sample:
    """A file's lines as numbers. A word that is no whole number counts as -1."""

    def __init__(self, data: bytes) -> None:
        self.size, self.is_whole = len(data), len(data) <= MAX_SAMPLE
        self.text = data[: None if self.is_whole else data.rfind(b"\n", 0, MAX_SAMPLE) + 1].decode()
        lines = list(numbered_lines(self.text))
        self.rows = [_numbers(words) for _, words in lines]
        row_at = {line: row for (line, _), row in zip(lines, self.rows, strict=True)}
        self.untitled = [row_at[line] for line, _ in body(lines)]

    def has(self, found: int, declared: int) -> bool:
        """Say whether the file can hold as many items as it declares, given those in the sample."""
        return found == declared if self.is_whole else found <= declared <= self.size // 2


def _numbers(words: Iterable[str]) -> list[int]:
    return [int(word) if _AMOUNT.fullmatch(word) else -1 for word in words]


def _mostly(truths: Sequence[bool]) -> bool:
    return 2 * sum(truths) >= len(truths) > 0


def _is_order(numbers: _Row) -> bool:
    """Say whether it has each number of a range from 0 or from 1 exactly once."""
    return sorted(numbers) in ([*range(len(numbers))], [*range(1, len(numbers) + 1)])


def _is_route(row: _Row) -> bool:
    """Say whether it is a job's (machine, duration) pairs, with each of several machines once."""
    return len(row) >= 4 and len(row) % 2 == 0 and _is_order(row[::2])


def cnf(sample: Sample) -> Fit:
    """A header that something other than comments precedes is still DIMACS."""
    header = re.search(r"(?im)^[ \t]*+p[ \t]++cnf[ \t]++-?\d", sample.text)
    return Fit.SURE if header else Fit.NONE


def col(sample: Sample) -> Fit:
    if re.search(r"(?im)^[ \t]*+p[ \t]++(?:edges?|col)[ \t]++-?\d", sample.text):
        return Fit.SURE
    return Fit.DAMAGED if re.search(r"(?m)^e[ \t]++\d++[ \t]++\d", sample.text) else Fit.NONE


def job_shop(sample: Sample) -> Fit:
    rows = sample.untitled
    numbers = list(chain.from_iterable(rows))
    if len(numbers) < 2:
        return Fit.NONE
    jobs, machines, *pairs = numbers
    used, width = set(pairs[::2]), 2 * machines
    if (
        min(numbers) >= 0
        and sample.has(len(pairs), jobs * width)
        and max(len(used), max(used, default=0)) <= machines
    ):
        if machines >= 2 and {len(row) for row in rows[1:]} == {width} and len(rows[0]) == 2:
            return Fit.SURE
        if min(jobs, machines) < 3:
            return Fit.POSSIBLE if pairs or len(sample.rows) == 1 else Fit.NONE
        routes = (pairs[at : at + width] for at in range(0, len(pairs) - width + 1, width))
        return Fit.SURE if len(pairs) >= width and all(map(_is_route, routes)) else Fit.POSSIBLE
    sound = _job_shop_rows(sample)
    is_likeliest = sound >= max(1, (len(rows) - 1) / 2, _patterson_rows(sample))
    return Fit.DAMAGED if is_likeliest else Fit.NONE


def _job_shop_rows(sample: Sample) -> int:
    """Return how many rows look like a job.

    The only one may be cut short or have a wrong machine.
    """
    header, *rows = sample.untitled or [[]]
    machines = header[1] if len(header) == 2 and header[1] >= 2 else -1
    if len(rows) == 1 and 4 <= len(rows[0]) <= 2 * machines:
        return int(_mostly([0 <= machine <= machines for machine in rows[0][::2]]))
    return sum(
        _is_route(row) or (len(row) == 2 * machines and max(row[::2]) <= machines) for row in rows
    )


def patterson(sample: Sample) -> Fit:
    rows = sample.rows
    numbers = list(chain.from_iterable(rows))
    if len(numbers) < 2 or min(numbers[:2]) < 0:
        return Fit.NONE
    resources = numbers[1]
    if sample.is_whole and (starts := _job_starts(numbers)) is not None:
        # Lines of two numbers each would be an edge list as well.
        laid_out = {2, *starts} <= {*accumulate(map(len, rows))} and max(map(len, rows)) > 2
        return Fit.SURE if laid_out else Fit.POSSIBLE
    sound = _patterson_rows(sample)
    if sound == 1 and len(rows) > 2 and rows[2][0] != 0:  # A project starts with a dummy job.
        return Fit.NONE
    # Long lists of successors are wrapped, so three good rows are enough after the capacities.
    has_capacities = len(rows) > 1 and len(rows[1]) == resources
    enough = min((len(rows) - 1) / 2, 4 if has_capacities else len(rows))
    return Fit.DAMAGED if sound >= enough and sound > _job_shop_rows(sample) else Fit.NONE


def _patterson_rows(sample: Sample) -> int:
    """Return how many rows are the capacities, or a job with as many successors as it counts."""
    header, *rows = sample.rows or [[]]
    if len(header) != 2 or header[1] < 0 or not rows:
        return 0
    fixed = header[1] + 2
    jobs = sum(len(row) >= fixed and len(row) == fixed + row[fixed - 1] for row in rows)
    return jobs + (len(rows[0]) == header[1])


def _job_starts(numbers: _Row) -> list[int] | None:
    """Return where each job begins, if the numbers are exactly one Patterson project."""
    size, resources = numbers[:2]
    starts, place = list[int](), 2 + resources
    while len(starts) < size and place + resources + 1 < len(numbers):
        starts.append(place)
        first = place + resources + 2
        place = first + max(numbers[first - 1], 0)
        if not all(1 <= successor <= size for successor in numbers[first:place]):
            return None
    return starts if (len(starts), place) == (size, len(numbers)) and min(numbers) >= 0 else None


def flexible_job_shop(sample: Sample) -> Fit:
    """The header may end with the mean number of machines that an operation can use."""
    header, *jobs = sample.rows or [[]]
    if len(header) not in (2, 3) or not jobs:
        return Fit.NONE
    sound = [_is_flexible(job, header[1]) for job in jobs]
    if all(sound) and sample.has(len(jobs), header[0]):
        return Fit.SURE
    telling = [is_sound and len(job) > 4 for job, is_sound in zip(jobs, sound, strict=True)]
    return Fit.DAMAGED if _mostly(telling) and not _job_shop_rows(sample) else Fit.NONE


def _is_flexible(job: _Row, machines: int) -> bool:
    """Say whether it counts its operations, and each of those its (machine, duration) pairs."""
    place, operations = 1, 0
    while place < len(job) and job[place] > 0:
        stop = place + 1 + 2 * job[place]
        if not all(0 <= machine <= machines for machine in job[place + 1 : stop : 2]):
            return False
        place, operations = stop, operations + 1
    return place == len(job) and operations == job[0] > 0


def _matrix(sample: Sample) -> tuple[int, int, list[list[int]]]:
    """Return the counts of jobs and machines and the rows under them, or none if any is odd."""
    header, *others = sample.untitled or [[]]
    rows = [row for row in others if max(row) >= 0]  # A matrix may have a heading.
    if len(header) < 2 or min(header[:2]) < 2 or not rows or min(map(min, rows)) < 0:
        return 0, 0, []
    return header[0], header[1], rows


def taillard(sample: Sample) -> Fit:
    """The file has a matrix of durations, and then one of machines."""
    jobs, machines, rows = _matrix(sample)
    if {len(row) for row in rows} != {machines} or not sample.has(len(rows), 2 * jobs):
        return Fit.NONE
    if not all(map(_is_order, rows[jobs:])):
        return Fit.NONE
    return Fit.SURE if machines > 2 and rows[jobs:] else Fit.POSSIBLE


def flow_shop(sample: Sample) -> Fit:
    """The file has one matrix of durations, either way round."""
    jobs, machines, rows = _matrix(sample)
    shape = len(rows), *{len(row) for row in rows}
    if shape not in ((jobs, machines), (machines, jobs)) or min(shape) <= 2:
        return Fit.NONE
    # Half of a job shop can have these dimensions, and an adjacency matrix has zeros.
    is_other = _mostly([*map(_is_route, rows)]) or min(map(min, rows)) == 0
    return Fit.NONE if is_other else Fit.SURE


def wcsp(sample: Sample) -> Fit:
    """The header has a name, the variables' count, their largest domain and two more numbers."""
    match sample.rows:
        case [[_, count, largest, _, _], sizes, *_] if (len(sizes), max(sizes)) == (count, largest):
            return Fit.SURE
    return Fit.NONE


def metis(sample: Sample) -> Fit:
    """After the header, line i lists the neighbours of vertex i, perhaps among weights."""
    lines = [line for line in sample.text.lstrip().split("\n") if not line.startswith("%")]
    header = _numbers(lines[0].split()) if lines else []
    if not 2 <= len(header) <= 4 or min(header) < 0:
        return Fit.NONE
    size, edges = header[:2]
    flags = header[2] if len(header) > 2 else 0
    weights = header[3] if len(header) > 3 else 1
    # The digits of the flags say whether vertices have sizes, and vertices and edges weights.
    has_sizes, has_vertex_weights, has_edge_weights = flags // 100, flags // 10 % 10, flags % 10
    skipped, step = has_sizes + has_vertex_weights * weights, 1 + has_edge_weights
    arcs = set()
    for vertex, line in enumerate(lines[1:], 1):
        for other in _numbers(line.split())[skipped::step]:
            if other == vertex or not (1 <= other <= size and vertex <= size):
                return Fit.NONE
            arcs.add((vertex, other))
    seen = size if sample.is_whole else len(lines) - 2
    mutual = all((other, vertex) in arcs for vertex, other in arcs if other <= seen)
    return Fit.SURE if arcs and mutual and sample.has(len(arcs), 2 * edges) else Fit.NONE


def _edge_lines(sample: Sample) -> list[str]:
    stripped = (line.partition("#")[0].strip() for line in sample.text.split("\n"))
    return [line for line in stripped if line and not line.startswith("%")]


def edge_list(sample: Sample) -> Fit:
    """Each line has two vertices, and perhaps a weight or NetworkX's attributes."""
    lines = _edge_lines(sample)
    if lines and _EDGE_HEADING.fullmatch(lines[0]):
        del lines[0]
    if lines and all(map(_ATTRIBUTED_EDGE.fullmatch, lines)):
        return Fit.SURE
    # Two rows of two and three numbers are rather the start of a project.
    if len(lines) < 2 or [*map(len, sample.rows)] == [2, 3]:
        return Fit.NONE
    sound = sum(bool(_EDGE.fullmatch(line)) for line in lines)
    if sound == len(lines):
        return Fit.SURE if _SNAP_HEADER.search(sample.text) else Fit.POSSIBLE
    is_mostly_edges = sound >= max(4, 0.8 * len(lines))
    return Fit.DAMAGED if _EDGE.fullmatch(lines[0]) and is_mostly_edges else Fit.NONE


def counted_edges(sample: Sample) -> Fit:
    """The first line counts the vertices, and perhaps the edges. It may look like an edge."""
    first, *lines = _edge_lines(sample) or [""]
    size, *declared = _numbers(re.split(_SEPARATOR, first))
    if len(declared) > 1 or not lines or not all(map(_EDGE.fullmatch, lines)):
        return Fit.NONE
    rows = [re.split(_SEPARATOR, line) for line in lines]
    ends = _numbers(word for row in rows for word in row[:2])
    last_vertex = size - 1 if min(ends) == 0 else size
    if max(ends) > last_vertex or (declared and not sample.has(len(lines), declared[0])):
        return Fit.NONE
    # As an edge, the line would be a self loop, or lack the weight that all the others have.
    is_no_edge = declared in ([], [size]) or (len(rows) > 1 and min(map(len, rows)) > 2)
    return Fit.SURE if is_no_edge else Fit.POSSIBLE


def task_list(sample: Sample) -> Fit:
    return Fit.SURE if has_task_header(sample.text) else Fit.NONE


def has_task_header(text: str) -> bool:
    """One of the first rows heads the columns of a task list, and most rows below have columns."""
    from mpi_discsp.formats.sheets import csv_rows
    from mpi_discsp.formats.tasks.headings import task_merit

    widths = []
    with suppress(InputError):  # The reader says what is wrong.
        for row in islice(csv_rows(text, task_merit), 20):
            widths.append(len(row.texts))
    return 2 * sum(width > 1 for width in widths) > len(widths)
