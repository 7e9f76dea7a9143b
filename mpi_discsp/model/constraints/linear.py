"""A weighted sum compared with a constant. With one variable it is a bound, such as a deadline."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.constraints.base import Constraint, DomainOf, Kind
from mpi_discsp.model.expressions.tree import COMPARISONS, Expr, Op, Values, Var, call
from mpi_discsp.model.limits import MAX_INTERMEDIATE

_RELATIONS = (Op.LE, Op.EQ, Op.NE)


@dataclass(frozen=True)
class Linear(Constraint):
    kind = Kind.LINEAR
    kind_name = "linear"
    variables: tuple[int, ...]
    coefficients: tuple[int, ...]  # No coefficient is 0.
    relation: Op
    constant: int

    @property
    def scope(self) -> tuple[int, ...]:
        return self.variables

    def holds(self, values: Values) -> bool:
        total = sum(c * values[x] for c, x in zip(self.coefficients, self.variables, strict=True))
        return COMPARISONS[self.relation](total, self.constant)

    def parameters(self) -> Sequence[int]:
        return (self.relation.value, self.constant, *self.coefficients)

    @classmethod
    def decode(cls, scope: Sequence[int], parameters: Sequence[int]) -> Self:
        return cls(tuple(scope), tuple(parameters[2:]), Op(parameters[0]), parameters[1])

    def as_expression(self) -> Expr:
        sign = -1 if max(self.coefficients, default=1) < 0 else 1
        terms: list[Expr] = [
            Var(x) if c == sign else call(Op.MUL, sign * c, Var(x))
            for c, x in zip(self.coefficients, self.variables, strict=True)
        ]
        relation = Op.GE if sign < 0 and self.relation is Op.LE else self.relation
        total = terms[0] if len(terms) == 1 else call(Op.ADD, *terms)
        return call(relation, total, sign * self.constant)

    def translated(self, offsets: Sequence[int]) -> Self:
        """The translated sum stays below MAX_INTERMEDIATE, so the constant may be cut off there."""
        moved = sum(c * offset for c, offset in zip(self.coefficients, offsets, strict=True))
        constant = min(max(self.constant - moved, -MAX_INTERMEDIATE), MAX_INTERMEDIATE)
        return replace(self, constant=constant)

    def is_regular(self, domain: DomainOf) -> bool:
        return all(self.coefficients) and self.relation in _RELATIONS

    @classmethod
    def accepts(cls, parameters: IntArray, largest: Sequence[int]) -> bool:
        if len(parameters) != 2 + len(largest):
            return False
        relation, constant, *coefficients = parameters.tolist()
        total = sum(abs(c) * bound for c, bound in zip(coefficients, largest, strict=True))
        is_small = max(total, abs(constant), *map(abs, coefficients)) <= MAX_INTERMEDIATE
        return bool(is_small and relation in _RELATIONS and all(coefficients))
