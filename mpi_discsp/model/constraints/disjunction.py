"""x + x_gap <= y or y + y_gap <= x: two tasks on one machine, or two frequencies kept apart."""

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
class Disjunction(Constraint):
    kind = Kind.DISJUNCTION
    kind_name = "disjunction"
    x: int
    y: int
    x_gap: int
    y_gap: int

    @property
    def scope(self) -> tuple[int, ...]:
        return self.x, self.y

    def holds(self, values: Values) -> bool:
        x, y = values[self.x], values[self.y]
        return x + self.x_gap <= y or y + self.y_gap <= x

    def parameters(self) -> Sequence[int]:
        return self.x_gap, self.y_gap

    @classmethod
    def decode(cls, scope: Sequence[int], parameters: Sequence[int]) -> Self:
        return cls(scope[0], scope[1], parameters[0], parameters[1])

    def as_expression(self) -> Expr:
        x_first = call(Op.LE, shifted(self.x, self.x_gap), Var(self.y))
        return call(Op.OR, x_first, call(Op.LE, shifted(self.y, self.y_gap), Var(self.x)))

    def translated(self, offsets: Sequence[int]) -> Self | None:
        lead = offsets[0] - offsets[1]
        x_gap, y_gap = self.x_gap + lead, self.y_gap - lead
        return replace(self, x_gap=x_gap, y_gap=y_gap) if are_amounts(x_gap, y_gap) else None

    def check_limits(self, largest: Largest) -> None:
        check_amounts(self.parameters())
