"""Domains and tables as people write them, in a TOML file or in Python."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, Final
from weakref import WeakKeyDictionary

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.formats.toml.entries import Entry
from mpi_discsp.formats.toml.terms import value_of
from mpi_discsp.formats.words import integer, shown
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import ANY
from mpi_discsp.model.constraints.table import cell_of
from mpi_discsp.model.domain import Domain, Label
from mpi_discsp.model.limits import MAX_SOURCE_VALUE
from mpi_discsp.model.tables import require_table
from mpi_discsp.scalars import native

WILDCARD: Final = "*"

_SPAN = re.compile(r"\s*+([-+]?[0-9]++)\s*+(?:\.\.\s*+([-+]?[0-9]++)\s*+)?")


def label_of(value: object) -> Label:
    value = native(value)
    if isinstance(value, bool):
        return value
    if isinstance(value, Integral) and abs(int(value)) <= MAX_SOURCE_VALUE:
        return int(value)
    if isinstance(value, Integral):
        raise InputError(f"a value is beyond ±{MAX_SOURCE_VALUE:.0e}", "Shift or scale the values")
    if isinstance(value, str):
        return str(value)
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    raise InputError(
        f"a value is of the wrong kind ({type(value).__name__})",
        "Give finite numbers, text in quotes, true or false",
    )


def is_ranges(text: str) -> bool:
    return all(_SPAN.fullmatch(part) for part in text.split(","))


def domain_of(builder: ProblemBuilder, values: object) -> Domain:
    """Return the domain of text such as "1..5, 9", of a Python range, or of a list of values."""
    if isinstance(values, range) and values.step == 1:
        return Domain.between(values.start, values.stop - 1)
    if isinstance(values, str) and is_ranges(values):
        return Domain.union(map(_span, values.split(",")))
    if isinstance(values, str | dict) or not isinstance(values, Iterable):
        what = shown(values) if isinstance(values, str) else "this"
        raise InputError(f"{what} is not a domain", 'Give a range such as "1..9", or a list')
    labels = [label_of(value) for value in values]
    for label in labels:
        if isinstance(label, str) and ".." in label and is_ranges(label):
            raise InputError(f"the range {shown(label)} is in a list", "Leave out the brackets")
    return builder.domain_from(labels)


def _span(text: str) -> tuple[int, int]:
    ends = [integer(word.strip()) for word in text.split("..")]
    if ends[0] > ends[-1]:
        raise InputError(f"the range {shown(text)} runs backwards", "Put the smaller end first")
    return ends[0], ends[-1]


@dataclass
class _KnownRows:
    """The tables that one builder has been given, so that equal ones become one array."""

    by_cells: dict[tuple[int, bytes], IntArray] = field(default_factory=dict)
    # The key is the id of a document's list, which the entry holds, and the symbolic domains.
    by_list: dict[Hashable, tuple[object, IntArray]] = field(default_factory=dict)


_known: WeakKeyDictionary[ProblemBuilder, _KnownRows] = WeakKeyDictionary()


class TableRows:
    """Turns the rows of one table into cells. Call `take` or `read`, and then `require`."""

    def __init__(self, builder: ProblemBuilder, names: Sequence[str]) -> None:
        if not names:
            raise InputError("a table has no variables", "Name them")
        self._builder, self._names = builder, names
        self._scope = [builder.find(name) for name in names]
        self._known = _known.setdefault(builder, _KnownRows())
        self.rows: IntArray

    def take(self, rows: Iterable[object]) -> None:
        listed = rows.tolist() if isinstance(rows, np.ndarray) else list(rows)
        cells = self._by_columns(listed)
        self._keep([*map(self._row, listed)] if cells is None else cells)

    def read(self, entry: Entry) -> None:
        """Take the rows from a document, which never changes. A fault is blamed on its row."""
        domains = map(self._builder.domain, self._scope)
        key = id(entry.value), *(d if d.symbolic or not d.intervals else None for d in domains)
        if key not in self._known.by_list:
            cells = self._by_columns(entry.value) if isinstance(entry.value, list) else None
            self._keep([*map(self._blamed_row, entry.items())] if cells is None else cells)
            self._known.by_list[key] = entry.value, self.rows
        self.rows = self._known.by_list[key][1]

    def require(self, allowed: bool, name: str) -> None:
        require_table(self._builder, self._scope, self.rows, allowed, name)

    def _keep(self, cells: IntArray | list[list[int]]) -> None:
        rows = np.ascontiguousarray(cells, np.int64).reshape(-1, len(self._scope))
        self.rows = self._known.by_cells.setdefault((len(self._scope), rows.tobytes()), rows)

    def _by_columns(self, rows: list[Any]) -> IntArray | None:
        """Judge each column's distinct labels once. Return None for anything unusual or wrong."""
        if set(map(type, rows)) - {list, tuple} or set(map(len, rows)) != {len(self._scope)}:
            return None
        cells = np.empty((len(rows), len(self._scope)), np.int64)
        for place, labels in enumerate(zip(*rows, strict=True)):
            if set(map(type, labels)) - {int, str}:  # A set would confuse 1, 1.0 and True.
                return None
            variable, name = self._scope[place], self._names[place]
            try:
                codes = {label: self._cell(variable, name, label) for label in set(labels)}
            except InputError:
                return None
            cells[:, place] = [*map(codes.__getitem__, labels)]
        return cells

    def _blamed_row(self, row: Entry) -> list[int]:
        with row.blamed():
            return self._row(row.value)

    def _row(self, row: object) -> list[int]:
        cells = list(row) if isinstance(row, list | tuple | np.ndarray) else [row]
        if len(cells) != len(self._scope):
            cause = f"a row has {len(cells)} values for {len(self._scope)} variables"
            raise InputError(cause, f"Give each row as a list, with {WILDCARD!r} for any value")
        return list(map(self._cell, self._scope, self._names, cells))

    def _cell(self, variable: int, name: str, cell: object) -> int:
        label, domain = label_of(cell), self._builder.domain(variable)
        if label == WILDCARD and not (domain.symbolic and self._builder.symbol(label) in domain):
            return ANY
        return cell_of(value_of(self._builder, variable, name, label))
