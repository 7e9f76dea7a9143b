"""x + offset != y"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from mpi_discsp.model.constraints.base import (
    Constraint,
    Kind,
    Largest,
    are_amounts,
    check_amounts,
    shifted,
)
from mpi_discsp.model.expressions.tree import Expr, Op, Values, Var, call


@dataclass(frozen=True)
class NotEqual(Constraint):
    kind = Kind.NOT_EQUAL
    kind_name = "not_equal"
    x: int
    y: int
    offset: int = 0

    @property
    def scope(self) -> tuple[int, ...]:
        return self.x, self.y

    def holds(self, values: Values) -> bool:
        return values[self.x] + self.offset != values[self.y]

    def parameters(self) -> Sequence[int]:
        return (self.offset,)

    @classmethod
    def decode(cls, scope: Sequence[int], parameters: Sequence[int]) -> Self:
        return cls(scope[0], scope[1], parameters[0])

    def as_expression(self) -> Expr:
        return call(Op.NE, shifted(self.x, self.offset), Var(self.y))

    def translated(self, offsets: Sequence[int]) -> Self | None:
        offset = self.offset + offsets[0] - offsets[1]
        return replace(self, offset=offset) if are_amounts(offset) else None

    def check_limits(self, largest: Largest) -> None:
        check_amounts(self.parameters())
