"""At least one of some 0/1 variables takes its wanted value."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.constraints.base import Constraint, DomainOf, Kind, Largest
from mpi_discsp.model.expressions.tree import Expr, Op, Values, Var, call


@dataclass(frozen=True)
class Clause(Constraint):
    kind = Kind.CLAUSE
    kind_name = "clause"
    variables: tuple[int, ...]  # Their domains lie within {0, 1}.
    wanted: tuple[int, ...]  # It is 1 for a positive literal, and 0 for a negative one.

    @property
    def scope(self) -> tuple[int, ...]:
        return self.variables

    def holds(self, values: Values) -> bool:
        return any(values[x] == value for x, value in zip(self.variables, self.wanted, strict=True))

    def parameters(self) -> Sequence[int]:
        return self.wanted

    @classmethod
    def decode(cls, scope: Sequence[int], parameters: Sequence[int]) -> Self:
        return cls(tuple(scope), tuple(parameters))

    def as_expression(self) -> Expr:
        literals = zip(self.variables, self.wanted, strict=True)
        return call(Op.OR, *(Var(x) if value else call(Op.NOT, Var(x)) for x, value in literals))

    def check_limits(self, largest: Largest) -> None:
        """It does no arithmetic."""

    def is_regular(self, domain: DomainOf) -> bool:
        return all(domain(x).low >= 0 and domain(x).high <= 1 for x in self.variables)

    @classmethod
    def accepts(cls, parameters: IntArray, largest: Sequence[int]) -> bool:
        return len(parameters) == len(largest) and set(parameters.tolist()) <= {0, 1}
