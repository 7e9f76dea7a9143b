"""The listed solutions of a run, by name."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import overload

from mpi_discsp.model.domain import Label
from mpi_discsp.model.problem import Problem
from mpi_discsp.runtime.solution_store import Rows, blocks_of_rows


class Solutions(Sequence[dict[str, Label]]):
    """Each is read when it is asked for, so that any number can be gone through."""

    def __init__(self, problem: Problem, rows: Rows) -> None:
        self._problem, self._rows = problem, rows

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return f"<{len(self):,} solutions>"

    def __iter__(self) -> Iterator[dict[str, Label]]:
        return (self._problem.labelled(row) for rows in blocks_of_rows(self._rows) for row in rows)

    @overload
    def __getitem__(self, index: int) -> dict[str, Label]: ...
    @overload
    def __getitem__(self, index: slice) -> list[dict[str, Label]]: ...
    def __getitem__(self, index: int | slice) -> dict[str, Label] | list[dict[str, Label]]:
        if isinstance(index, slice):
            return [self[number] for number in range(len(self))[index]]
        number = range(len(self))[index]
        return self._problem.labelled(self._rows[number : number + 1][0])
