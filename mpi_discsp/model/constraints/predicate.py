"""A general expression that must be true. It may mention no variable at all."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.constraints.base import Constraint, Kind
from mpi_discsp.model.expressions.storage import count_expressions
from mpi_discsp.model.expressions.tree import (
    Expr,
    Values,
    decode,
    encode_all,
    is_true,
    variables_of,
)


@dataclass(frozen=True)
class Predicate(Constraint):
    kind = Kind.EXPRESSION
    kind_name = "expression"
    expr: Expr

    @cached_property
    def scope(self) -> tuple[int, ...]:
        return variables_of(self.expr)

    def holds(self, values: Values) -> bool:
        return is_true(self.expr, values)

    def parameters(self) -> Sequence[int]:
        return encode_all([self.expr], self.scope)

    @classmethod
    def decode(cls, scope: Sequence[int], parameters: Sequence[int]) -> Self:
        (expr,) = decode(parameters, scope, 0, len(parameters))
        return cls(expr)

    def as_expression(self) -> Expr:
        return self.expr

    @classmethod
    def accepts(cls, parameters: IntArray, largest: Sequence[int]) -> bool:
        is_one = count_expressions(parameters.tolist(), len(largest)) == 1
        return is_one and super().accepts(parameters, largest)
