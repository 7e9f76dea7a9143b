"""PSPLIB single-mode projects (.sm)."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import TypeAlias

from mpi_discsp.errors import InputError
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.scheduling.project import Job, Project
from mpi_discsp.formats.source import Source
from mpi_discsp.formats.words import CUT_SHORT, integer, numbered_lines, shown
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import Predicate
from mpi_discsp.model.expressions.tree import Op, call
from mpi_discsp.model.problem import Problem

_Row: TypeAlias = tuple[int, list[int]]  # a line's number, and the numbers on it

_INFORMATION, _PRECEDENCES = "PROJECT INFORMATION", "PRECEDENCE RELATIONS"
_REQUESTS, _CAPACITIES = "REQUESTS/DURATIONS", "RESOURCEAVAILABILITIES"
_TITLES = {t.replace(" ", ""): t for t in (_INFORMATION, _PRECEDENCES, _REQUESTS, _CAPACITIES)}
_SETTING = re.compile(r"-?(projects|jobs|horizon|renewable|nonrenewable|doubly)[^:]*:")
_KIND_LETTER = re.compile(r"(?<=[0-9]) ?[RND]$", re.IGNORECASE)
_KINDS = {"renewable": "R", "nonrenewable": "N", "doubly": "D"}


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
    successors = [_successors(job, row) for job, row in enumerate(contents.rows(_PRECEDENCES), 1)]
    size = contents.settings.get("jobs", len(successors))
    contents.rows(_PRECEDENCES, size)
    requests, capacities = contents.rows(_REQUESTS, size), _capacities(contents)
    project = Project(horizon=contents.settings.get("horizon"))
    project.capacities = {name: amount for name, amount in capacities.items() if name[0] != "N"}
    totals = {name: 0 for name in capacities if name[0] != "R"}
    for job, (line, numbers) in enumerate(requests, 1):
        if len(numbers) != 3 + len(capacities) or numbers[0] != job:
            remedy = f"Give the job's number, its mode, its duration and {len(capacities)} demands"
            raise InputError(f"this is not the row of job {job}", remedy, line=line)
        demands = dict(zip(capacities, numbers[3:], strict=True))
        totals = {name: total + demands[name] for name, total in totals.items()}
        renewable = {name: demands[name] for name in project.capacities}
        line = contents.rows(_PRECEDENCES)[job - 1][0]
        project.jobs.append(Job(f"t{job}", numbers[2], renewable, successors[job - 1], line))
    for _, numbers in contents.sections.get(_INFORMATION, []):
        project.release = numbers[2] if len(numbers) > 2 else 0
    builder = ProblemBuilder(source.title)
    for name, total in totals.items():  # with one mode a job, no schedule changes what is consumed
        if total > capacities[name]:
            builder.add(Predicate(call(Op.LE, total, capacities[name])), f"supply of {name}")
    return project.problem(builder, request.deadline)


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


def _successors(job: int, row: _Row) -> list[int]:
    line, numbers = row
    if len(numbers) < 3 or numbers[0] != job or len(numbers) != 3 + numbers[2]:
        remedy = f"Give its number, its modes, a count and that many successors. {CUT_SHORT}"
        raise InputError(f"this is not the whole row of job {job}", remedy, line=line)
    if numbers[1] != 1:
        cause = f"job {job} has {numbers[1]} modes, and multi-mode projects are not supported"
        raise InputError(
            cause, "Choose one mode for each job, as a single-mode (.sm) file has", line=line
        )
    return numbers[3:]


def _capacities(contents: _Contents) -> dict[str, int]:
    """By name: R for a renewable resource, N for one that is used up, D for one that is both."""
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
    if line == contents.last_line:  # the last number may have lost a digit
        raise InputError("the closing line of asterisks is missing", CUT_SHORT, line=line)
    names = [f"{letter}{i + 1}" for letter, count in counts.items() for i in range(count)]
    return dict(zip(names, amounts, strict=True))
