"""A solution as rows for a spreadsheet, and such rows as a solution again.

A text that a spreadsheet would change or run gets an apostrophe in front, which reading takes off.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Final

from mpi_discsp.formats.sheets import MONTH, Row
from mpi_discsp.formats.words import shown
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.domain import Label
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.scheduling.modes import MODE_SUFFIX
from mpi_discsp.model.scheduling.schedule import LEFT_OUT

_LEFT_OUT: Final = "left out"
_NAMES: Final = ("name", "task", "variable")
# These are formulas, and what passes for a number, a date, a time or a truth.
_CHANGEABLE = re.compile(
    rf"""(?is)[\s=+\-@'].*|.*\s|true|false|[$(.]?\d[\d\s.,:/%)+-]*(?:e[-+]?\d+|[ap]m)?"""
    rf"|(?:\d+[\s/-]*)?{MONTH}[\s/-]*\d[\d\s,/-]*|\d+[\s/-]*{MONTH}|"
)
_PLAIN_NUMBER = re.compile(r"0|[1-9]\d{0,10}")  # A spreadsheet gives this back as it was.


@dataclass(frozen=True)
class Spelt:
    """A value as a cell has it. Only a domain can tell whether 7 is a number or a text."""

    text: str

    def __repr__(self) -> str:
        return repr(self.text)

    def readings(self) -> list[Label]:
        if self.text.startswith("'"):
            return [self.text[1:], self.text]
        found: list[Label] = []
        if whole := re.fullmatch(r"([-+]?\d{1,19})(?:[.,]0{1,2})?", self.text):
            found.append(int(whole[1]))
        with suppress(ValueError):
            found.append(float(self.text.replace(",", ".")))
        truths = {"true": [True], "false": [False]}
        return [*found, *truths.get(self.text.lower(), []), self.text]


def solution_rows(
    problem: Problem, values: IntArray, owner: IntArray, agents: Sequence[str]
) -> Iterator[list[object]]:
    """Yield the header, and a row for each task and each other variable that is not foreign."""
    schedule = problem.schedule
    durations, choices = (schedule.durations, schedule.choices) if schedule else ({}, {})
    modes = {
        c.variable
        for x, c in choices.items()
        if problem.name(c.variable) == problem.name(x) + MODE_SUFFIX
    }
    is_optional = any(choice.is_optional for choice in choices.values())
    columns = ["name", *(["start", "end", "mode"] if durations else []), "owner"]
    columns += ["value"] if is_optional or len(durations) + len(modes) < problem.size else []
    yield [*columns]
    for x, name in enumerate(problem.variable_names):
        if x in modes or not problem.is_own[x]:
            continue
        value = int(values[x])
        cells: dict[str, object] = {"name": _name(name), "owner": _name(agents[owner[x]])}
        mode = int(values[choices[x].variable]) if x in choices else None
        if x not in durations or mode == LEFT_OUT:
            label = problem.label(x, value)
            cells["value"] = _text(label) if isinstance(label, str) else label
        else:
            length = durations[x] if mode is None else choices[x].durations[mode]
            cells |= {"start": value, "end": value + length}
        if mode is not None:
            cells["mode"] = _LEFT_OUT if mode == LEFT_OUT else mode
        yield [cells.get(column, "") for column in columns]


def _text(text: str) -> str:
    return f"'{text}" if _CHANGEABLE.fullmatch(text) else text


def _name(text: str) -> str:
    return text if _PLAIN_NUMBER.fullmatch(text) else _text(text)


def header_merit(row: Row) -> int:
    headings = {text.casefold() for text in row.texts}
    return len(headings) if headings & {*_NAMES} and headings & {"start", "value"} else 0


def labels_of(rows: Iterator[Row]) -> dict[str, object]:
    """The rows begin with the header. A task's end and owner follow from the rest."""
    headings = [text.casefold() for text in next(rows).texts]
    column = next(headings.index(heading) for heading in _NAMES if heading in headings)
    labels: dict[str, object] = {}
    for row in rows:
        texts, cell = dict(zip(headings, row.texts, strict=False)), row.cell(column)
        value, mode = texts.get("start") or texts.get("value"), texts.get("mode")
        if value and not cell.text:
            raise cell.error("a value has no name", "Give it one, or remove the row")
        if mode and mode.casefold() == _LEFT_OUT:
            mode = str(LEFT_OUT)
        variable = cell.text.removeprefix("'")
        for name, text in (variable, value), (variable + MODE_SUFFIX, mode):
            if text and labels.setdefault(name, Spelt(text)) != Spelt(text):
                raise cell.error(f"{shown(name)} is given twice", "Keep one")
    return labels
