"""Fits a table to the variables that it is put on."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Final, TypeAlias
from weakref import WeakKeyDictionary

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.model.arrays import BoolArray, IntArray, distinct
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import ANY, NotEqual, Predicate, Table
from mpi_discsp.model.constraints.table import cell_of, within_reach
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.limits import MAX_SOURCE_VALUE

Rows: TypeAlias = IntArray | Sequence[Sequence[int]]

_MOST_CELLS_COPIED: Final = 1 << 12  # A larger table is cut down for its first domains only.


class _SharedTable:
    """Files put one table on thousands of scopes, so its fitted forms are kept."""

    def __init__(self, rows: Rows, columns: tuple[int, ...], allowed: bool) -> None:
        self._given = rows  # Holding it keeps its id taken.
        self._rows, self._allowed = _merged(_as_array(rows, len(columns)), columns), allowed
        self._by_domains: dict[tuple[Domain, ...], IntArray | None] = {}
        self._by_offsets: dict[tuple[int, ...], IntArray] = {}

    def fitted(self, domains: tuple[Domain, ...]) -> IntArray | None:
        """Return the rows for variables with these domains, or None if they say not-equal."""
        if domains not in self._by_domains:
            if any(ANY in domain for domain in domains):
                cause = f"a table is on a variable that can take {ANY}, which stands for any value"
                raise InputError(cause, "Leave it out of the domain, or write an expression")
            self._by_domains[domains] = self._fit(domains)
        return self._by_domains[domains]

    def _fit(self, domains: tuple[Domain, ...]) -> IntArray | None:
        if self._rows.size <= _MOST_CELLS_COPIED or not self._by_domains:
            rows = _within(self._rows, domains)
            return None if _is_not_equal(rows, self._allowed, domains) else rows
        offsets = tuple(domain.offset for domain in domains)
        if offsets not in self._by_offsets:
            self._by_offsets[offsets] = within_reach(self._rows, offsets)
        return self._by_offsets[offsets]


_shared: WeakKeyDictionary[ProblemBuilder, dict[Hashable, _SharedTable]] = WeakKeyDictionary()


def require_table(
    builder: ProblemBuilder, variables: Sequence[int], rows: Rows, allowed: bool, name: str = ""
) -> None:
    """Add a table, whose cells are ANY or come from `cell_of`. A variable may be given twice.

    Pass the same `rows` object for a shared table, and do not change it afterwards.
    """
    if not variables:
        if bool(len(rows)) != allowed:
            builder.add(Predicate(0), name)
        return
    column_of: dict[int, int] = {}
    columns = tuple([column_of.setdefault(x, len(column_of)) for x in variables])
    scope, domains = tuple(column_of), tuple(map(builder.domain, column_of))
    known, key = _shared.setdefault(builder, {}), (id(rows), allowed, columns)
    if key not in known:
        known[key] = _SharedTable(rows, columns, allowed)
    fitted = known[key].fitted(domains)
    if fitted is None:
        builder.add(NotEqual(*scope), name)
    elif allowed or len(fitted):
        builder.add(Table(scope, fitted, allowed), name)


def _as_array(rows: Rows, width: int) -> IntArray:
    if isinstance(rows, np.ndarray) and rows.shape[1:] == (width,):
        return rows
    for row in rows:
        if len(row) != width:
            raise InputError(
                f"a table on {width} variables has a row of {len(row)} values",
                "Give one value for each variable",
            )
    cells = [[ANY if cell == ANY else cell_of(cell) for cell in row] for row in rows]
    return np.array(cells, np.int64).reshape(len(cells), width)


def _merged(rows: IntArray, columns: tuple[int, ...]) -> IntArray:
    """Return one column for each variable, from the rows that agree with themselves."""
    if columns[-1] == len(columns) - 1:
        return rows
    merged = np.full((len(rows), max(columns) + 1), ANY, np.int64)
    agree = np.ones(len(rows), np.bool_)
    for cells, column in zip(rows.T, columns, strict=True):
        earlier = merged[:, column]
        agree &= (earlier == ANY) | (cells == ANY) | (earlier == cells)
        merged[:, column] = np.where(earlier == ANY, cells, earlier)
    return merged[agree]


def _within(rows: IntArray, domains: tuple[Domain, ...]) -> IntArray:
    possible = np.ones(len(rows), np.bool_)
    for cells, domain in zip(rows.T, domains, strict=True):
        possible &= (cells == ANY) | _contains(domain, cells)
    return rows if possible.all() else rows[possible]


def _contains(domain: Domain, cells: IntArray) -> BoolArray:
    edges = [edge for low, high in domain.intervals for edge in (low, high + 1)]
    inside: BoolArray = np.searchsorted(np.array(edges, np.int64), cells, "right") % 2 == 1
    return inside


def _is_not_equal(rows: IntArray, allowed: bool, domains: tuple[Domain, ...]) -> bool:
    if len(domains) != 2 or domains[0].symbolic != domains[1].symbolic or not len(rows):
        return False
    if ((rows[:, 0] == rows[:, 1]) == allowed).any() or (rows == ANY).any():
        return False
    one, other = domains
    places = rows.astype(np.int64) - np.array([one.low, other.low])
    pairs = len(distinct(places[:, 0] * 2**32 + places[:, 1]))
    common = _overlap(one, other)
    return pairs == (len(one) * len(other) - common if allowed else common)


def _overlap(one: Domain, other: Domain) -> int:
    """Return the number of values in both."""
    shared, reached = 0, -MAX_SOURCE_VALUE - 1
    for low, high in sorted(one.intervals + other.intervals):
        shared += max(0, min(high, reached) - low + 1)
        reached = max(reached, high)
    return shared
