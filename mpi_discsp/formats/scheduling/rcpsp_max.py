"""Projects with minimal and maximal time lags, as ProGen/max writes them (.sch).

The counts come first. Each activity then has a row with its successors and their lags, and later
one with its duration and demands. The capacities come last. Two dummies are not counted.
"""

from __future__ import annotations

import re

from mpi_discsp.errors import InputError
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.scheduling.project import Job, Mode, Project, resource_names, with_resources
from mpi_discsp.formats.source import Source
from mpi_discsp.formats.words import CUT_SHORT, integer, numbered_lines
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.problem import Problem


class _Rows:
    def __init__(self, text: str) -> None:
        self._lines = numbered_lines(re.sub(r"[][]", " ", text))
        self.line = 1

    def take(self, what: str) -> list[int]:
        self.line, words = next(self._lines, (self.line, []))
        if not words:
            raise InputError(f"the file ends before {what}", CUT_SHORT, line=self.line)
        return [integer(word, self.line) for word in words]

    def fault(self, what: str, form: str) -> InputError:
        return InputError(f"this is not {what}", f"Give {form}. {CUT_SHORT}", line=self.line)

    def finish(self) -> None:
        for line, _ in self._lines:
            remedy = "Correct the counts at the top, and keep one problem in a file"
            raise InputError("more follows the capacities", remedy, line=line)


def read(source: Source, request: Request) -> Problem:
    rows = _Rows(source.text)
    size, *counts = rows.take("the counts")[:4]
    if not counts or min(size, *counts) < 0 or sum(counts) > len(source.text):
        raise rows.fault("the row of counts", "the numbers of activities and of resources")
    resources = resource_names(dict(zip("RND", counts, strict=False)))
    links = [_links(rows, activity) for activity in range(size + 2)]
    project = Project(first=0)
    for activity, (line, successors, lags) in enumerate(links):
        mode = _mode(rows, activity, resources)
        project.jobs.append(Job(f"t{activity}", [mode], successors, line, lags))
    capacities = rows.take("the capacities") if resources else []
    if len(capacities) != len(resources) or min(capacities, default=0) < 0:
        raise rows.fault("the row of capacities", f"{len(resources)} numbers, each 0 or more")
    rows.finish()
    with_resources(project, dict(zip(resources, capacities, strict=True)))
    return project.problem(ProblemBuilder(source.title), request.deadline)


def _links(rows: _Rows, activity: int) -> tuple[int, list[int], list[int]]:
    """Return the row's line, the successors and their lags."""
    row = rows.take(f"the successors of activity {activity}")
    if row[:1] == [activity] and row[1:2] > [1]:
        cause = (
            f"activity {activity} has {row[1]} modes, which are not read together with time lags"
        )
        raise InputError(cause, "Choose one mode for each, or use a TOML file", line=rows.line)
    if row[:2] != [activity, 1] or len(row) < 3 or len(row) != 3 + 2 * row[2]:
        form = "its number, 1 for its modes, a count, that many successors and as many [lags]"
        raise rows.fault(f"the row with the successors of activity {activity}", form)
    return rows.line, row[3 : 3 + row[2]], row[3 + row[2] :]


def _mode(rows: _Rows, activity: int, resources: list[str]) -> Mode:
    row = rows.take(f"the duration of activity {activity}")
    if row[:2] != [activity, 1] or len(row) != 3 + len(resources) or min(row) < 0:
        form = f"its number, 1 for its mode, its duration and {len(resources)} demands"
        raise rows.fault(f"the row with the duration of activity {activity}", form)
    return Mode(row[2], dict(zip(resources, row[3:], strict=True)))
