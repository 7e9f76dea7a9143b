"""The section [tables], which names lists of rows so that a file holds each only once."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from typing import Final

import numpy as np

from mpi_discsp.errors import suggestion
from mpi_discsp.formats.toml.entries import Entry
from mpi_discsp.formats.toml.literals import value
from mpi_discsp.formats.toml.spelling import Speller
from mpi_discsp.formats.toml.values import WILDCARD
from mpi_discsp.model.constraints import ANY, Kind, Table
from mpi_discsp.model.problem import Problem

_MOST_REPEATED: Final = 100  # A table with no more cells is written out in each constraint.


def resolve_tables(top: Mapping[str, Entry]) -> None:
    """Put the named rows in place of each `allowed = { table = NAME }`, or `forbidden`."""
    if "constraints" not in top:
        return
    tables, section = top["tables"].table() if "tables" in top else {}, top["constraints"]
    groups = section.table().values() if isinstance(section.value, dict) else [section]
    for entry in (entry for group in groups for entry in group.items()):
        for key in ("allowed", "forbidden"):
            if isinstance(entry.value, dict) and isinstance(entry.value.get(key), dict):
                name = entry.table()[key].fields("table")["table"]
                if name.text() not in tables:
                    remedy = suggestion(name.text(), tables, "Declare it in [tables]")
                    raise name.error(f"there is no table {name.text()!r}", remedy)
                entry.value[key] = tables[name.text()].value


class TableNames:
    """Spells a problem's constraints, with a name in place of each long table that several have."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._speller = problem, Speller(problem)
        columns = problem.constraints
        self._users = np.bincount(columns.parameter_row[columns.kinds == Kind.TABLE])
        self._names: dict[Hashable, str | None] = {}
        self._rows: dict[str, object] = {}

    def fields(self, index: int) -> dict[str, object]:
        """Return the keys of a constraint's entry."""
        problem, table = self._problem, self._problem.constraints[index]
        row = int(problem.constraints.parameter_row[index])
        if isinstance(table, Table) and table.rows.size > _MOST_REPEATED and self._users[row] > 1:
            domains = [*map(problem.domain, table.scope)]
            key = row, *(domain if domain.symbolic else None for domain in domains)
            sort = "allowed" if table.allowed else "forbidden"
            if key not in self._names:
                self._names[key] = self._declare(table)
            if name := self._names[key]:
                return {"variables": [*map(problem.name, table.scope)], sort: {"table": name}}
        return self._speller.fields(table)

    def _declare(self, table: Table) -> str | None:
        """Numbers outside a domain stay, since other users of the table may have them."""
        problem, scope, name = self._problem, table.scope, f"table{len(self._rows) + 1}"
        symbolic = [(at, x) for at, x in enumerate(scope) if problem.domain(x).symbolic]
        if any(problem.label(x, c) == WILDCARD for _, x in symbolic for c in problem.domain(x)):
            return None
        self._rows[name] = [
            [WILDCARD if c == ANY else problem.label(x, c) for x, c in zip(scope, row, strict=True)]
            for row in table.rows.tolist()
            if all(row[at] == ANY or row[at] in problem.domain(x) for at, x in symbolic)
        ]
        return name

    def section(self) -> Iterator[str]:
        """Yield the text of the tables that have been named."""
        if self._rows:
            yield "\n[tables]\n"
            yield from (f"{name} = {value(rows)}\n" for name, rows in self._rows.items())
