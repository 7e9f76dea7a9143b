"""The parts of a cost. Each is a whole number for any assignment of its scope."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.constraints import Constraint
from mpi_discsp.model.expressions.tree import Expr, Values, evaluate, renamed, variables_of


@dataclass(frozen=True)
class Amount:
    """It costs the value of an expression, which has one in every solution."""

    expr: Expr
    name: str = ""

    @property
    def scope(self) -> tuple[int, ...]:
        return variables_of(self.expr)

    def cost(self, values: Values) -> int:
        return evaluate(self.expr, values)

    def renumbered(self, new_index: Callable[[int], int]) -> Amount:
        return replace(self, expr=renamed(self.expr, new_index))


@dataclass(frozen=True, eq=False)
class CostTable:
    """Some combinations of values have a cost each, and all others have the default."""

    scope: tuple[int, ...]
    rows: IntArray  # They differ from each other, and have no wildcards.
    costs: IntArray
    default: int
    name: str = ""

    def cost(self, values: Values) -> int:
        found = np.flatnonzero((self.rows == [values[x] for x in self.scope]).all(axis=1))
        return int(self.costs[found[0]]) if len(found) else self.default

    def renumbered(self, new_index: Callable[[int], int]) -> CostTable:
        return replace(self, scope=tuple(map(new_index, self.scope)))


@dataclass(frozen=True)
class Penalty:
    """A soft constraint. It costs its weight, which is positive, unless it holds."""

    constraint: Constraint
    weight: int
    name: str = ""

    @property
    def scope(self) -> tuple[int, ...]:
        return self.constraint.scope

    def cost(self, values: Values) -> int:
        return 0 if self.constraint.holds(values) else self.weight

    def renumbered(self, new_index: Callable[[int], int]) -> Penalty:
        old = self.constraint
        return replace(self, constraint=old.decode([*map(new_index, old.scope)], old.parameters()))


Term: TypeAlias = Amount | CostTable | Penalty
