"""A list of the allowed, or of the forbidden, combinations of values."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Final, Self, cast

import numpy as np

from mpi_discsp.model.arrays import BoolArray, IntArray
from mpi_discsp.model.constraints.base import Constraint, Kind, Largest, listed
from mpi_discsp.model.expressions.tree import Expr, Op, Values, Var, call
from mpi_discsp.model.expressions.wording import Vocabulary
from mpi_discsp.model.limits import MAX_SOURCE_VALUE, MAX_VALUE

ANY: Final = -(2**31)  # A cell that holds this matches every value.
NO_MATCH: Final = MAX_SOURCE_VALUE + 1  # No domain holds this.
_MOST_SCANS: Final = 8  # Indexing the rows costs about as much as scanning them so often.


def cell_of(number: int) -> int:
    """Return the cell for a number, which must not be taken for ANY or overflow.

    No table is put on a variable that can take the number ANY, so that one matches nothing.
    """
    return number if number != ANY and abs(number) <= MAX_SOURCE_VALUE else NO_MATCH


def within_reach(rows: IntArray, offsets: Sequence[int]) -> IntArray:
    """Return the rows that the kernels can hold once an offset is subtracted from each column."""
    middle = np.array(offsets, np.int64)
    held = (rows >= middle - MAX_VALUE) & (rows <= middle + MAX_VALUE) | (rows == ANY)
    return rows if held.all() else rows[held.all(axis=1)]


def _keys(rows: IntArray | BoolArray) -> list[bytes]:
    whole = np.dtype((np.void, rows.shape[1] * rows.itemsize))
    return cast("list[bytes]", np.ascontiguousarray(rows).view(whole).ravel().tolist())


@dataclass(frozen=True, eq=False)
class Table(Constraint):
    kind = Kind.TABLE
    kind_name = "table"
    variables: tuple[int, ...]
    rows: IntArray  # It has a column for each variable. Constraints may share the array.
    allowed: bool

    @property
    def scope(self) -> tuple[int, ...]:
        return self.variables

    def holds(self, values: Values) -> bool:
        return self._lists(np.array([values[x] for x in self.variables])) == self.allowed

    def _lists(self, values: IntArray) -> bool:
        return bool(((self.rows == values) | (self.rows == ANY)).all(axis=1).any())

    def admits(self, tuples: IntArray) -> BoolArray:
        """Say for many scopes' values at once whether it holds, with one pass over the table.

        Each tuple is looked up once for each way in which rows place their wildcards.
        """
        patterns = set(_keys(self.rows == ANY)) if len(tuples) > _MOST_SCANS else None
        if patterns is None or len(patterns) >= len(tuples):
            listed = np.array([self._lists(values) for values in tuples], np.bool_)
        else:
            listed, rows = np.zeros(len(tuples), np.bool_), set(_keys(self.rows.astype(np.int64)))
            for pattern in patterns:
                masked = np.where(np.frombuffer(pattern, np.bool_), ANY, tuples.astype(np.int64))
                listed |= np.array([key in rows for key in _keys(masked)], np.bool_)
        return listed if self.allowed else ~listed

    def parameters(self) -> Sequence[int]:
        return [int(self.allowed), len(self.rows), *self.rows.ravel().tolist()]

    @classmethod
    def decode(cls, scope: Sequence[int], parameters: Sequence[int]) -> Self:
        return cls.from_row(scope, np.array(parameters, np.int64))

    @classmethod
    def from_row(cls, scope: Sequence[int], parameters: IntArray) -> Self:
        rows = parameters[2:].reshape(int(parameters[1]), len(scope))
        return cls(tuple(scope), rows, bool(parameters[0]))

    def as_expression(self) -> Expr:
        def matches(row: list[int]) -> Expr:
            cells = zip(self.variables, row, strict=True)
            return call(Op.AND, *(call(Op.EQ, Var(x), cell) for x, cell in cells if cell != ANY))

        found = call(Op.OR, *map(matches, self.rows.tolist()))
        return found if self.allowed else call(Op.NOT, found)

    def translated(self, offsets: Sequence[int]) -> Self:
        rows = within_reach(self.rows, offsets)
        return replace(self, rows=np.where(rows == ANY, ANY, rows - np.array(offsets, np.int64)))

    def describe(self, words: Vocabulary) -> str:
        return f"table({listed(self.variables, words)})"

    def check_limits(self, largest: Largest) -> None:
        """It does no arithmetic."""

    @classmethod
    def accepts(cls, parameters: IntArray, largest: Sequence[int]) -> bool:
        if len(parameters) < 2:
            return False
        allowed, rows = parameters[:2].tolist()
        return allowed in (0, 1) and bool(rows * len(largest) == len(parameters) - 2)
