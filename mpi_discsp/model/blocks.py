"""Goes through constraints a block at a time, so that their columns may stay in a file.

So may such a problem's names, `domain_of` and `owner`. A column in a file answers to `len`, an
index, a slice and an array of indices, as an array does. Anything else that NumPy does with it
reads it whole. So code that passes over all the constraints of a problem of any size goes through
`blocks_of`, and other code reads only the rows that it names.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, cast

import numpy as np

from mpi_discsp.model.arrays import IntArray, take_rows
from mpi_discsp.model.pacing import announce
from mpi_discsp.model.problem import ConstraintColumns, renumber

BLOCK_WORDS = 1 << 18  # of scopes and parameters; a single constraint may have more


@dataclass(frozen=True)
class _Counting:
    length: int
    times: int
    over: int
    modulus: int

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, index: int | slice | IntArray) -> Any:
        places = np.arange(*index.indices(self.length)) if isinstance(index, slice) else index
        return (np.asarray(places, np.int64) * self.times // self.over % self.modulus).astype("i4")

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> IntArray:
        return np.asarray(self[:], dtype)


def counting(length: int, times: int = 1, over: int = 1, modulus: int = 2**31) -> IntArray:
    """Return a column that takes no memory: its item i is i * times // over % modulus."""
    return cast("IntArray", _Counting(length, times, over, modulus))


def is_in_memory(columns: ConstraintColumns) -> bool:
    return isinstance(columns.scopes, np.ndarray)


def blocks_of(columns: ConstraintColumns) -> Iterator[tuple[int, ConstraintColumns]]:
    """Yield runs of constraints in memory, in order, each with the index of its first."""
    words = len(columns) + len(columns.scopes) + len(columns.parameters)
    if is_in_memory(columns) and words <= BLOCK_WORDS:
        yield 0, columns
        return
    for start in range(0, len(columns), BLOCK_WORDS // 4):
        for first, stop in pairwise(_cuts(columns, start, start + BLOCK_WORDS // 4)):
            yield first, _run(columns, first, stop)


def _cuts(columns: ConstraintColumns, start: int, stop: int) -> list[int]:
    """Return where to cut some constraints, if wide scopes or long tables make them too many."""
    rows, row = _rows(columns, start, stop)
    words = np.diff(columns.scope_offsets[start : stop + 1])
    first_user = np.full(len(rows), len(row))
    np.minimum.at(first_user, row, np.arange(len(row)))
    words[first_user] += columns.parameter_offsets[rows + 1] - columns.parameter_offsets[rows]
    inner = np.flatnonzero(np.diff(words.cumsum() // BLOCK_WORDS)) + 1
    return [start + cut for cut in (0, *inner.tolist(), len(row))]


def _rows(columns: ConstraintColumns, start: int, stop: int) -> tuple[IntArray, IntArray]:
    return renumber(columns.parameter_row[start:stop], len(columns.parameter_offsets) - 1)


def _run(columns: ConstraintColumns, start: int, stop: int) -> ConstraintColumns:
    offsets = columns.scope_offsets[start : stop + 1]
    scopes = columns.scopes[int(offsets[0]) : int(offsets[-1])]
    announce(2 * len(scopes))
    rows, row = _rows(columns, start, stop)
    pool = take_rows(columns.parameter_offsets, columns.parameters, rows)
    return ConstraintColumns(columns.kinds[start:stop], offsets - offsets[0], scopes, row, *pool)
