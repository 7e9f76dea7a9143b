"""PSPLIB projects, with one mode for each job (.sm) or several (.mm)."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from mpi_discsp.errors import InputError
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.scheduling.project import Job, Mode, Project, resource_names, with_resources
from mpi_discsp.formats.source import Source
from mpi_discsp.formats.words import CUT_SHORT, integer, numbered_lines, shown
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.problem import Problem

_Row: TypeAlias = tuple[int, list[int]]  # It is a line's number, and the numbers on it.

_INFORMATION, _PRECEDENCES = "PROJECT INFORMATION", "PRECEDENCE RELATIONS"
_REQUESTS, _CAPACITIES = "REQUESTS/DURATIONS", "RESOURCEAVAILABILITIES"
_TITLES = {t.replace(" ", ""): t for t in (_INFORMATION, _PRECEDENCES, _REQUESTS, _CAPACITIES)}
_SETTING = re.compile(r"-?(projects|jobs|horizon|renewable|nonrenewable|doubly)[^:]*:")
_KIND_LETTER = re.compile(r"(?<=[0-9]) ?[RND]$", re.IGNORECASE)
_KINDS = {"renewable": "R", "nonrenewable": "N", "doubly": "D"}


class _Links(NamedTuple):
    line: int
    modes: int
    successors: list[int]


@dataclass
class _Contents:
    settings: dict[str, int] = field(default_factory=dict)
    sections: dict[str, list[_Row]] = field(default_factory=dict)
    last_line: int = 1

    def rows(self, title: str, count: int | None = None) -> list[_Row]:
        if title not in self.sections:
            raise InputError(f"the section {title} is missing", CUT_SHORT, line=self.last_line)
        rows = self.sections[title]
        if count is not None and len(rows) != count:
            cause = f"the section {title} has {len(rows)} rows of numbers, not {count}"
            raise InputError(cause, CUT_SHORT, line=rows[-1][0] if rows else self.last_line)
        return rows


def read(source: Source, request: Request) -> Problem:
    contents = _contents(source.text)
    if contents.settings.get("projects", 1) != 1:
        raise InputError("files with several projects are not supported", "Give one project")
    links = [_links(job, row) for job, row in enumerate(contents.rows(_PRECEDENCES), 1)]
    contents.rows(_PRECEDENCES, contents.settings.get("jobs", len(links)))
    requests = iter(contents.rows(_REQUESTS, sum(link.modes for link in links)))
    capacities = _capacities(contents)
    project = with_resources(Project(horizon=contents.settings.get("horizon")), capacities)
    project.has_modes = any(link.modes > 1 for link in links)
    for job, link in enumerate(links, 1):
        modes = [_mode(job, m, next(requests), [*capacities]) for m in range(1, link.modes + 1)]
        project.jobs.append(Job(f"t{job}", modes, link.successors, link.line))
    # The third number of the information is the release date.
    for _, numbers in contents.sections.get(_INFORMATION, []):
        project.release = numbers[2] if len(numbers) > 2 else 0
    return project.problem(ProblemBuilder(source.title), request.deadline)


def _mode(job: int, mode: int, row: _Row, resources: list[str]) -> Mode:
    """Only the row of a job's first mode needs the job's number."""
    line, numbers = row
    if mode > 1 and len(numbers) == 2 + len(resources):
        numbers = [job, *numbers]
    if len(numbers) != 3 + len(resources) or numbers[0] != job or (mode > 1 and numbers[1] != mode):
        which = f"job {job}" if mode == 1 else f"mode {mode} of job {job}"
        remedy = f"Give the job's number, its mode, its duration and {len(resources)} demands"
        raise InputError(f"this is not the row of {which}", remedy, line=line)
    return Mode(numbers[2], dict(zip(resources, numbers[3:], strict=True)))


def _contents(text: str) -> _Contents:
    contents, title = _Contents(), ""
    for line, words in numbered_lines(text):
        contents.last_line, squeezed = line, "".join(words)
        if squeezed.upper().rstrip(":") in _TITLES:
            title = _TITLES[squeezed.upper().rstrip(":")]
            if contents.sections.setdefault(title, []):
                raise InputError(f"{title} comes twice", "Keep one project in a file", line=line)
        elif squeezed.startswith("*"):
            title = ""
        elif not title and (setting := _SETTING.match(squeezed.lower())):
            written = " ".join(words).partition(":")[2].strip()
            contents.settings[setting[1]] = _amount(_KIND_LETTER.sub("", written), line)
        elif title and words[0].lstrip("-")[:1].isdigit():
            contents.sections[title].append((line, [_amount(word, line) for word in words]))
    return contents


def _amount(word: str, line: int) -> int:
    if integer(word, line) < 0:
        raise InputError(f"{shown(word)} is negative", "Give 0 or more", line=line)
    return int(word)


def _links(job: int, row: _Row) -> _Links:
    line, numbers = row
    match numbers:
        case [number, modes, count, *successors] if number == job and count == len(successors):
            if modes == 0:
                raise InputError(f"job {job} has no mode", "Give it one", line=line)
            return _Links(line, modes, successors)
    remedy = f"Give its number, its modes, a count and that many successors. {CUT_SHORT}"
    raise InputError(f"this is not the whole row of job {job}", remedy, line=line)


def _capacities(contents: _Contents) -> dict[str, int]:
    counts = {letter: contents.settings.get(kind, 0) for kind, letter in _KINDS.items()}
    stated = "renewable" in contents.settings
    if stated and not any(counts.values()):
        return {}
    ((line, amounts),) = contents.rows(_CAPACITIES, 1)
    if not stated:
        counts["R"] = max(len(amounts) - sum(counts.values()), 0)
    if len(amounts) != sum(counts.values()):
        cause = f"there are {len(amounts)} capacities for {sum(counts.values())} resources"
        raise InputError(cause, CUT_SHORT, line=line)
    if line == contents.last_line:  # The last number may have lost a digit.
        raise InputError("the closing line of asterisks is missing", CUT_SHORT, line=line)
    return dict(zip(resource_names(counts), amounts, strict=True))
