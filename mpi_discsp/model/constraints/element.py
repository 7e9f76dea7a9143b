"""items[index - first] == value, where index, value and each item is a variable or a constant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Final, Self

import numpy as np

from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.constraints.base import Constraint, Decomposition
from mpi_discsp.model.constraints.table import Table, cell_of
from mpi_discsp.model.expressions.storage import count_expressions
from mpi_discsp.model.expressions.tree import (
    Expr,
    Op,
    Values,
    call,
    decode,
    encode_all,
    evaluate,
    variables_of,
)
from mpi_discsp.model.expressions.wording import Vocabulary, spell
from mpi_discsp.model.limits import MAX_INTERMEDIATE

_MOST_SHOWN: Final = 8


@dataclass(frozen=True)
class Element(Constraint):
    kind = 8
    kind_name = "element"
    items: tuple[Expr, ...]
    index: Expr
    value: Expr
    first: int = 0  # This is the index of the first item.

    @property
    def scope(self) -> tuple[int, ...]:
        return variables_of(self.index, self.value, *self.items)

    def holds(self, values: Values) -> bool:
        place = evaluate(self.index, values) - self.first
        if not 0 <= place < len(self.items):
            return False
        return evaluate(self.items[place], values) == evaluate(self.value, values)

    def parameters(self) -> Sequence[int]:
        return [self.first, *encode_all((self.index, self.value, *self.items), self.scope)]

    @classmethod
    def decode(cls, scope: Sequence[int], parameters: Sequence[int]) -> Self:
        index, value, *items = decode(parameters, scope, 1, len(parameters))
        return cls(tuple(items), index, value, parameters[0])

    def as_expression(self) -> Expr:
        cases = (
            call(Op.AND, call(Op.EQ, self.index, number), call(Op.EQ, item, self.value))
            for number, item in enumerate(self.items, self.first)
        )
        return call(Op.OR, *cases)

    def decompose(self, flat: Decomposition) -> None:
        """Constant items make a table.

        Otherwise each item gets a piece, so that a change of one costs nothing for the others.
        """
        constants = [item for item in self.items if isinstance(item, int)]
        is_lookup = len(constants) == len(self.items) and len(self.scope) == 2
        rows = list(enumerate(constants, self.first)) if is_lookup else []
        if rows and all(cell_of(cell) == cell for row in rows for cell in row):
            flat.add(Table(self.scope, np.array(rows, np.int64), allowed=True))
            return
        for bound in self._index_bounds():
            flat.require(bound)
        for case in self._cases():
            flat.require_whole(case)

    def as_implications(self) -> Expr:
        """Return the one expression that stands for it in a checkpoint of version 1."""
        return call(Op.AND, *self._index_bounds(), *self._cases())

    def _index_bounds(self) -> tuple[Expr, Expr]:
        stop = self.first + len(self.items)
        return call(Op.GE, self.index, self.first), call(Op.LT, self.index, stop)

    def _cases(self) -> Iterator[Expr]:
        """Yield for each item that it equals the value, unless the index is another's."""
        for number, item in enumerate(self.items, self.first):
            yield call(Op.OR, call(Op.NE, self.index, number), call(Op.EQ, item, self.value))

    def describe(self, words: Vocabulary) -> str:
        items = ", ".join(spell(item, words) for item in self.items[:_MOST_SHOWN])
        index = call(Op.SUB, self.index, self.first) if self.first else self.index
        more = ", ..." if len(self.items) > _MOST_SHOWN else ""
        return f"[{items}{more}][{spell(index, words)}] == {spell(self.value, words)}"

    @classmethod
    def accepts(cls, parameters: IntArray, largest: Sequence[int]) -> bool:
        words = parameters.tolist()
        are_leaves = all(word in (Op.CONSTANT, Op.VARIABLE) for word in words[1::2])
        is_formed = are_leaves and count_expressions(words[1:], len(largest)) >= 2
        if not is_formed or abs(words[0]) > MAX_INTERMEDIATE:
            return False
        return super().accepts(parameters, largest)
