"""Restates a constraint so that it need hold only while a flag is 0."""

from __future__ import annotations

from itertools import combinations
from typing import Final

import numpy as np

from mpi_discsp.model.constraints import (
    ANY,
    AllDifferent,
    Clause,
    Constraint,
    Cumulative,
    Kind,
    Table,
)
from mpi_discsp.model.constraints.base import Decomposition
from mpi_discsp.model.constraints.flexible_cumulative import FlexibleCumulative, Use
from mpi_discsp.model.constraints.global_base import values_of
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.ranges import range_of
from mpi_discsp.model.expressions.tree import Call, Expr, Op, Var, call, variables_of
from mpi_discsp.model.limits import MAX_VALUE
from mpi_discsp.model.objective.building import may_lack_value

_MOST_PAIRED: Final = 24  # An all-different on more variables is excused as a resource.
_PRIMITIVE: Final = frozenset(Kind)


class Excusing:
    """A `Decomposition` that passes on each piece, excused by the flag."""

    def __init__(self, flat: Decomposition, flag: Var) -> None:
        self._flat, self._flag = flat, flag

    def domain(self, variable: int) -> Domain:
        return self._flat.domain(variable)

    def hidden(self, domain: Domain, beside: int) -> Var:
        return self._flat.hidden(domain, beside)

    def require(self, expr: Expr) -> None:
        excesses = _excesses(expr)
        reaches = [range_of(excess, self.domain)[1] for excess in excesses]
        if not excesses or max(reaches) > MAX_VALUE:
            self._flat.require(call(Op.OR, call(Op.GE, self._flag, 1), expr))
            return
        for excess, reach in zip(excesses, reaches, strict=True):
            if reach > 0:  # A sum stays a sum, so that the linear relaxation can count with it.
                self._flat.require(call(Op.LE, excess, call(Op.MUL, reach, self._flag)))

    def require_whole(self, expr: Expr) -> None:
        self.require(expr)

    def add(self, constraint: Constraint) -> None:
        if constraint.kind not in _PRIMITIVE:
            constraint.decompose(self)
        elif isinstance(constraint, Clause):
            self._flat.add(Clause((*constraint.scope, self._flag.index), (*constraint.wanted, 1)))
        elif isinstance(constraint, Table):
            self._flat.add(self._widened(constraint))
        elif (resource := _as_resource(constraint)) and self._add_resource(resource):
            return
        elif isinstance(constraint, AllDifferent):
            for x, y in combinations(constraint.scope, 2):
                self.require(call(Op.NE, Var(x), Var(y)))
        else:
            self.require(constraint.as_expression())

    def _widened(self, table: Table) -> Table:
        rows = np.column_stack([table.rows, np.zeros(len(table.rows), np.int64)])
        if table.allowed:
            rows = np.vstack([rows, [*[ANY] * len(table.scope), 1]])
        return Table((*table.scope, self._flag.index), rows, table.allowed)

    def _add_resource(self, resource: FlexibleCumulative) -> bool:
        """Add it with a variable capacity. Return False if that would be too large."""
        capacities = values_of(resource.capacity, self.domain)
        total = sum(values_of(use.demand, self.domain).high for use in resource.uses)
        if total > MAX_VALUE or not resource.is_regular(self.domain):
            return False
        if total > capacities.low:
            capacity = self.hidden(Domain.between(capacities.low, total), self._flag.index)
            self._flat.add(FlexibleCumulative.of(resource.uses, capacity))
            self.require(call(Op.LE, capacity, resource.capacity))
        return True


def _excesses(expr: Expr) -> list[Expr]:
    """Return what must be at most 0 for a comparison of many variables to hold, or else nothing."""
    if not isinstance(expr, Call) or not Op.LT <= expr.op <= Op.EQ or len(variables_of(expr)) < 3:
        return []
    if any(map(may_lack_value, expr.operands)) or not any(map(_is_sum, expr.operands)):
        return []
    over, under = call(Op.SUB, *expr.operands), call(Op.SUB, *reversed(expr.operands))
    if expr.op in (Op.LT, Op.GT):
        return [call(Op.ADD, over if expr.op is Op.LT else under, 1)]
    return [over, under] if expr.op is Op.EQ else [over if expr.op is Op.LE else under]


def _is_sum(expr: Expr) -> bool:
    return isinstance(expr, Call) and expr.op is Op.ADD


def _as_resource(constraint: Constraint) -> FlexibleCumulative | None:
    match constraint:
        case FlexibleCumulative():
            return constraint
        case Cumulative(starts, durations, demands, capacity):
            uses = [*map(Use, map(Var, starts), durations, demands)]
            return FlexibleCumulative.of(uses, capacity)
        case AllDifferent(variables) if len(variables) > _MOST_PAIRED:
            return FlexibleCumulative.of([Use(Var(x), 1, 1) for x in variables], 1)
    return None
