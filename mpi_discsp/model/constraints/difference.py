"""before + gap <= after: a precedence."""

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
class Difference(Constraint):
    kind = Kind.DIFFERENCE
    kind_name = "difference"
    before: int
    after: int
    gap: int

    @property
    def scope(self) -> tuple[int, ...]:
        return self.before, self.after

    def holds(self, values: Values) -> bool:
        return values[self.before] + self.gap <= values[self.after]

    def parameters(self) -> Sequence[int]:
        return (self.gap,)

    @classmethod
    def decode(cls, scope: Sequence[int], parameters: Sequence[int]) -> Self:
        return cls(scope[0], scope[1], parameters[0])

    def as_expression(self) -> Expr:
        return call(Op.LE, shifted(self.before, self.gap), Var(self.after))

    def translated(self, offsets: Sequence[int]) -> Self | None:
        gap = self.gap + offsets[0] - offsets[1]
        return replace(self, gap=gap) if are_amounts(gap) else None

    def check_limits(self, largest: Largest) -> None:
        check_amounts(self.parameters())
