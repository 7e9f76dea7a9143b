"""No two of the variables take the same value."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Self

from mpi_discsp.model.constraints.base import (
    Constraint,
    DomainOf,
    Kind,
    Largest,
    listed,
    share_offset,
)
from mpi_discsp.model.expressions.tree import Expr, Op, Values, Var, call
from mpi_discsp.model.expressions.wording import Vocabulary


@dataclass(frozen=True)
class AllDifferent(Constraint):
    kind = Kind.ALL_DIFFERENT
    kind_name = "all_different"
    divisible = True
    variables: tuple[int, ...]

    @property
    def scope(self) -> tuple[int, ...]:
        return self.variables

    def holds(self, values: Values) -> bool:
        return len({values[variable] for variable in self.variables}) == len(self.variables)

    def parameters(self) -> Sequence[int]:
        return ()

    @classmethod
    def decode(cls, scope: Sequence[int], parameters: Sequence[int]) -> Self:
        return cls(tuple(scope))

    def as_expression(self) -> Expr:
        pairs = combinations(map(Var, self.variables), 2)
        return call(Op.AND, *(call(Op.NE, x, y) for x, y in pairs))

    def translated(self, offsets: Sequence[int]) -> Self:
        assert len(set(offsets)) == 1
        return self

    def describe(self, words: Vocabulary) -> str:
        return f"all_different({listed(self.variables, words)})"

    def restricted(self, kept: Container[int]) -> Self | None:
        """The variables that remain must still differ."""
        remaining = tuple(variable for variable in self.variables if variable in kept)
        return type(self)(remaining) if remaining else None

    def is_regular(self, domain: DomainOf) -> bool:
        return share_offset(self.variables, domain)

    def check_limits(self, largest: Largest) -> None:
        """It does no arithmetic."""
