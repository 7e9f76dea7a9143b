"""items[index - first] == value, where index, value and each item is a variable or a constant."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from mpi_discsp.model.constraints.base import Constraint, Kind
from mpi_discsp.model.expressions.tree import (
    Expr,
    Op,
    Values,
    call,
    decode,
    encode,
    evaluate,
    variables_of,
)
from mpi_discsp.model.expressions.wording import Vocabulary, spell


@dataclass(frozen=True)
class Element(Constraint):
    kind = Kind.ELEMENT
    items: tuple[Expr, ...]
    index: Expr
    value: Expr
    first: int = 0  # the index of the first item

    @property
    def scope(self) -> tuple[int, ...]:
        return variables_of(self.index, self.value, *self.items)

    def holds(self, values: Values) -> bool:
        place = evaluate(self.index, values) - self.first
        if not 0 <= place < len(self.items):
            return False
        return evaluate(self.items[place], values) == evaluate(self.value, values)

    def parameters(self) -> Sequence[int]:
        place = {variable: i for i, variable in enumerate(self.scope)}
        parts = (self.index, self.value, *self.items)
        return [self.first, *(word for part in parts for word in encode(part, place))]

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

    def describe(self, words: Vocabulary) -> str:
        items = ", ".join(spell(item, words) for item in self.items[:8])
        index = call(Op.SUB, self.index, self.first) if self.first else self.index
        more = ", ..." if len(self.items) > 8 else ""
        return f"[{items}{more}][{spell(index, words)}] == {spell(self.value, words)}"
