"""Reads a list with a row for each task, which docs/spreadsheets.md describes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Final

from mpi_discsp.errors import InputError
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.sheets import HEADER_ROWS, Cell, Row, csv_rows
from mpi_discsp.formats.source import ZIP_SIGNATURE, Source
from mpi_discsp.formats.tasks.amounts import NOTHING, Clock, number_of
from mpi_discsp.formats.tasks.headings import RESOURCE_ROLES, TASK_ROLES, Header, task_merit
from mpi_discsp.formats.tasks.links import Directory, Link, key_of
from mpi_discsp.formats.tasks.resources import Resources
from mpi_discsp.formats.toml.entries import Entry
from mpi_discsp.formats.toml.reader import read_variables
from mpi_discsp.formats.words import shown
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.limits import MAX_VALUE
from mpi_discsp.model.problem import Problem

NOBODY: Final = "unassigned"
_TOTAL = re.compile(r"(?i)(?:grand )?(?:totals?|sum):?")
_ERROR_VALUE = re.compile(r"#(?:[A-Z/0]+[!?]|N/A|UNCALCULATED)")
_TIMES: Final = {"duration", "release", "deadline"}
_ENDS: Final = {"f": "ends", "s": "starts"}


def read(source: Source, request: Request) -> Problem:
    """Restate the list as a TOML document and read that, so that both mean the same."""
    builder, resources = ProblemBuilder(source.title), Resources()
    if source.data.startswith(ZIP_SIGNATURE):
        rows = _from_workbook(source.data, resources, builder.notes)
    else:
        rows = [*csv_rows(source.text, task_merit)]
    if not rows:
        remedy = "Head one column Task or ID, and another Duration"
        raise InputError("no row is the header of a task list", remedy)
    listed = _TaskList(Header(rows[0], TASK_ROLES), rows[1:], builder.notes)
    for task, cell in enumerate(listed.column("resources")):
        resources.read_demands(task, cell)
    resources.override(request.capacity or {})
    tasks, capacities = listed.entries(), {}
    for name, capacity, demands in resources.whole(builder.notes):
        capacities[name] = capacity
        for task, demand in demands.items():
            tasks[task]["uses"][name] = demand
    document = {"resources": capacities, "tasks": dict(zip(listed.names, tasks, strict=True))}
    notes = len(builder.notes)
    plan = read_variables(builder, Entry(document, (), "").table(), request)
    if request.deadline is None:
        del builder.notes[notes]  # It says that the file has no horizon, which a list never has.
    return builder.build(plan.finish())


def _from_workbook(data: bytes, resources: Resources, notes: list[str]) -> list[Row]:
    """Return the task list from its header on, and read any list of resources."""
    from mpi_discsp.formats.tasks.workbook import sheets_of

    lists = []
    for title, rows in sheets_of(data).items():
        for place, row in enumerate(rows[:HEADER_ROWS]):
            if task_merit(row):
                lists.append(rows[place:])
                break
            if len((header := Header(row, RESOURCE_ROLES)).places) == len(RESOURCE_ROLES):
                resources.read_capacities(header, rows[place + 1 :])
                break
        else:
            if rows:
                notes.append(f"the sheet {title!r} was ignored")
    if len(lists) > 1:
        cause = f"the sheet {lists[0][0].sheet!r} has a task list, and here is another"
        raise lists[1][0].cell(0).error(cause, "Hide one of the sheets, or save one as CSV")
    return lists[0] if lists else []


def _gap(lag: int) -> str:
    if lag == 0:
        return "once"
    return f"at least {lag} after" if lag > 0 else f"at most {-lag} before"


class _TaskList:
    def __init__(self, header: Header, rows: Sequence[Row], notes: list[str]) -> None:
        header.check()
        self._header, self._notes, self._clock = header, notes, Clock()
        if "duration" not in header.places:
            cause = "the header lacks the durations"
            raise header.row.cell(0).error(cause, "Add a column Duration")
        if unknown := header.unknown():
            notes.append(f"these columns were ignored: {', '.join(map(shown, unknown))}")
        for role in sorted(header.places.keys() & _TIMES):
            self._clock.note(header.units[role], header.row.cell(header.places[role]))
        self._rows = [row for row in rows if self._is_task(row)]
        if not self._rows:
            raise header.row.cell(0).error("the list has no tasks", "Add a row for each")
        self.names = self._unique_names()
        self._durations = [*map(self._duration, self.column("duration"))]

    def _is_task(self, row: Row) -> bool:
        header = self._header
        if any(row.texts[len(header.row.texts) :]):
            cause = "the row has more cells than the header"
            raise row.cell(len(header.row.texts)).error(cause, 'Put a list in quotes, as in "2,3"')
        cells = {role: row.cell(place) for role, place in header.places.items()}
        for cell in cells.values():
            if _ERROR_VALUE.fullmatch(cell.text):
                raise cell.error("a formula has no value", "Mend it, and save the file again")
        filled = {role: cell.text for role, cell in cells.items() if cell.text}
        labels = [text for role, text in filled.items() if role not in _TIMES]
        if len(labels) == 1 and _TOTAL.fullmatch(labels[0]):
            self._notes.append(f"row {row.number} was taken for a total, and not for a task")
            return False
        is_header = all(cell.text == header.row.texts[cell.column - 1] for cell in cells.values())
        return bool(filled) and not is_header

    def column(self, role: str) -> list[Cell]:
        """A list that lacks the column has empty cells."""
        place = self._header.places.get(role, len(self._header.row.texts))
        return [row.cell(place) for row in self._rows]

    def _unique_names(self) -> list[str]:
        """A task goes by its name, with its id if others have that name too."""
        ids, cells, seen = self.column("id"), self.column("name"), dict[str, Cell]()
        uses, names = Counter(cell.text for cell in cells), []
        for number, cell in zip(ids, cells, strict=True):
            is_shared = uses[cell.text] > 1 and number.text
            name = cell.text or number.text
            name += f" ({number.text})" if cell.text and is_shared else ""
            blamed = cell if "name" in self._header.places else number
            if not name:
                raise blamed.error("a task has no name", "Give it a name or an id")
            for key, one in (f"id {number.text}", number), (f"name {name}", blamed):
                if key != "id " and (first := seen.setdefault(key, one)) is not one:
                    cause = f"{shown(one.text or name)} is the task of cell {first.address} again"
                    raise one.error(cause, "Give each task a name or an id of its own")
            names.append(name)
        return names

    def _duration(self, cell: Cell) -> int:
        if cell.text.casefold() in NOTHING:
            raise cell.error("a task has no duration", "Give one, or 0; or remove the row")
        if (duration := self._clock.time(cell.text, cell, MAX_VALUE)) < 0:
            raise cell.error("a duration is negative", "Give 0 or more")
        return duration

    def entries(self) -> list[dict[str, Any]]:
        """Return each task as TOML has it."""
        entries: list[dict[str, Any]] = [
            {"duration": d, "after": [], "uses": {}} for d in self._durations
        ]
        for role in ("release", "deadline"):
            for entry, cell in zip(entries, self.column(role), strict=True):
                if cell.text.casefold() not in NOTHING:
                    entry[role] = self._clock.time(cell.text, cell)
        for after, link in self._links():
            if link not in entries[after]["after"]:
                entries[after]["after"].append(link)
        for entry, owner in zip(entries, self._owners(), strict=False):
            entry["agent"] = owner
        return entries

    def _links(self) -> Iterator[tuple[int, Mapping[str, object]]]:
        directory = Directory(*([cell.text for cell in self.column(r)] for r in ("id", "name")))
        for role in ("predecessors", "successors"):
            for task, cell in enumerate(self.column(role)):
                for link in directory.links(cell):
                    if link.other == task:
                        raise cell.error("a task depends on itself", "Correct the link")
                    pair = link.other, task
                    before, after = pair if role == "predecessors" else pair[::-1]
                    yield after, self._precedence(before, after, link, cell)

    def _precedence(self, before: int, after: int, link: Link, cell: Cell) -> dict[str, object]:
        """Every kind of link is one from an end to a start, with a lag that may be negative."""
        if link.lag.endswith("%"):
            share = number_of(link.lag[:-1], cell) * self._durations[before] / 100
            if share.denominator != 1:
                raise cell.error(f"the lag of {link.lag} is not whole", "Give it as a time")
            lag = int(share)
        else:
            lag = self._clock.time(link.lag or "0", cell, MAX_VALUE)
        first, second = link.kind[0], link.kind[1]
        shift = self._durations[before] if first == "s" else 0
        shift += self._durations[after] if second == "f" else 0
        if abs(lag - shift) > MAX_VALUE:
            raise cell.error(f"the link spans more than {MAX_VALUE:,}", "Use a coarser unit")
        entry: dict[str, object] = {"task": self.names[before], "lag": lag - shift}
        if link.kind != "fs":
            later, earlier = self.names[after], self.names[before]
            entry["name"] = f"{later} {_ENDS[second]} {_gap(lag)} {earlier} {_ENDS[first]}"
        return entry

    def _owners(self) -> list[str]:
        """Return none if no task has one."""
        texts = ["" if c.text.casefold() in NOTHING else c.text for c in self.column("owner")]
        if not any(texts):
            return []
        if not all(texts):
            self._notes.append(f"the tasks without an owner belong to {NOBODY!r}")
        spelling: dict[str, str] = {}
        return [spelling.setdefault(key_of(text or NOBODY), text or NOBODY) for text in texts]
