"""Lists of equal length in lexicographic order. In a matrix, the columns are so ordered too."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Final, Self, TypeAlias

from mpi_discsp.errors import InputError
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.constraints.base import Constraint, Decomposition
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.storage import count_expressions
from mpi_discsp.model.expressions.style import Style
from mpi_discsp.model.expressions.tree import (
    Expr,
    Op,
    Values,
    call,
    decode,
    encode_all,
    is_true,
    variables_of,
)
from mpi_discsp.model.expressions.wording import Vocabulary, sign_of

Row: TypeAlias = tuple[Expr, ...]

_ORDERS: Final = (Op.LT, Op.LE, Op.GT, Op.GE)


@dataclass(frozen=True)
class Lex(Constraint):
    """Each row stands in the order to the next. A comparison of an item that has no value fails."""

    kind = 10
    kind_name = "lex"
    rows: tuple[Row, ...]
    order: Op  # This is LT, LE, GT or GE.
    is_matrix: bool = False

    def __post_init__(self) -> None:
        if len(set(map(len, self.rows))) != 1 or not self.rows[0]:
            raise InputError("the lists of a lex are empty or differ in length", "Correct them")

    @property
    def scope(self) -> tuple[int, ...]:
        return variables_of(*self._items())

    def _items(self) -> Iterator[Expr]:
        return (item for row in self.rows for item in row)

    def _pairs(self) -> Iterator[tuple[Row, Row]]:
        yield from pairwise(self.rows)
        if self.is_matrix:
            yield from pairwise(zip(*self.rows, strict=True))

    def holds(self, values: Values) -> bool:
        def is_ordered(one: Row, other: Row) -> bool:
            for pair in zip(one, other, strict=True):
                if not is_true(call(Op.EQ, *pair), values):
                    return is_true(call(self.order, *pair), values)
            return self.order in (Op.LE, Op.GE)

        return all(is_ordered(*rows) for rows in self._pairs())

    def parameters(self) -> Sequence[int]:
        items = encode_all(self._items(), self.scope)
        return [self.order.value, int(self.is_matrix), len(self.rows[0]), *items]

    @classmethod
    def decode(cls, scope: Sequence[int], parameters: Sequence[int]) -> Self:
        order, is_matrix, length = parameters[:3]
        items = tuple(decode(parameters, scope, 3, len(parameters)))
        rows = tuple(items[start : start + length] for start in range(0, len(items), length))
        return cls(rows, Op(order), bool(is_matrix))

    @classmethod
    def accepts(cls, parameters: IntArray, largest: Sequence[int]) -> bool:
        words = parameters.tolist()
        items = count_expressions(words[3:], len(largest))
        shaped = items > 0 and words[0] in _ORDERS and words[2] > 0 and items % words[2] == 0
        return shaped and super().accepts(parameters, largest)

    def _rising_pairs(self) -> Iterator[tuple[Row, Row]]:
        return ((a, b) if self.order in (Op.LT, Op.LE) else (b, a) for a, b in self._pairs())

    def _last_relation(self) -> Op:
        return Op.LT if self.order in (Op.LT, Op.GT) else Op.LE

    def as_expression(self) -> Expr:
        last = self._last_relation()
        return call(Op.AND, *(_precedes(a, b, last) for a, b in self._rising_pairs()))

    def decompose(self, flat: Decomposition) -> None:
        """A hidden Boolean for each later place says whether the rows are equal before it."""
        boolean, fallback = Domain.between(0, 1), self.scope[0]
        for low, high in self._rising_pairs():
            tied: Expr = 1
            for a, b in zip(low[:-1], high[:-1], strict=True):
                still_tied = flat.hidden(boolean, (*variables_of(a, b), fallback)[0])
                flat.require(_implies(tied, call(Op.LE, a, b)))
                flat.require(_implies(tied, call(Op.LT, a, b), still_tied))
                flat.require(_implies(still_tied, call(Op.GE, a, b)))
                flat.require(_implies(still_tied, tied))
                tied = still_tied
            flat.require(_implies(tied, call(self._last_relation(), low[-1], high[-1])))

    def describe(self, words: Vocabulary) -> str:
        return self.spelling(Style(words))

    def spelling(self, style: Style) -> str:
        rows = style.joined(map(style.terms, self.rows), f" {sign_of(self.order)} ")
        text = f"{'lex_matrix' if self.is_matrix else 'lex'}({rows})"
        return text if len(self.rows) > 1 else style.unreadable(text)


def _implies(condition: Expr, *alternatives: Expr) -> Expr:
    return call(Op.OR, call(Op.NOT, condition), *alternatives)


def _precedes(low: Row, high: Row, last: Op) -> Expr:
    """Halving keeps the expression shallow, however long the rows are."""
    if len(low) == 1:
        return call(last, low[0], high[0])
    half = len(low) // 2
    equal = (call(Op.EQ, a, b) for a, b in zip(low[:half], high[:half], strict=True))
    tied = call(Op.AND, *equal, _precedes(low[half:], high[half:], last))
    return call(Op.OR, _precedes(low[:half], high[:half], Op.LT), tied)
