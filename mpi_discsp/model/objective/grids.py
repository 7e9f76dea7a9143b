"""Costs and truths for all combinations of a few variables' values, as arrays with an axis each."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Final

import numpy as np

from mpi_discsp.model.arrays import BoolArray, IntArray, places_in
from mpi_discsp.model.constraints import ANY, Constraint, Table
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import PARTIAL, Call, Expr, Op, Var
from mpi_discsp.model.objective.terms import CostTable

_FOLDED: Final[Mapping[Op, Callable[..., IntArray]]] = {
    Op.ADD: np.add,
    Op.SUB: np.subtract,
    Op.MUL: np.multiply,
    Op.POW: np.power,
    Op.MIN: np.minimum,
    Op.MAX: np.maximum,
    Op.FLOOR_DIV: np.floor_divide,
    Op.FLOOR_MOD: np.mod,
    Op.MOD: np.fmod,
    Op.DIV: lambda a, b: (a - np.fmod(a, b)) // b,
    Op.LT: np.less,
    Op.LE: np.less_equal,
    Op.GT: np.greater,
    Op.GE: np.greater_equal,
    Op.EQ: np.equal,
    Op.NE: np.not_equal,
}


class NoGridError(Exception):
    """Some combination has no value, or the constraint has no expression."""


def values_in(domain: Domain) -> IntArray:
    return np.fromiter(domain, np.int64, len(domain))


def all_rows(domains: Sequence[Domain]) -> IntArray:
    """Return the combinations in the order in which a grid holds them."""
    columns = np.meshgrid(*map(values_in, domains), indexing="ij")
    return np.stack(columns, axis=-1).reshape(-1, len(domains))


def _places(rows: IntArray, domains: Sequence[Domain]) -> tuple[IntArray, BoolArray]:
    """Return each cell's place in its domain, and mark the rows that have one for all but ANY."""
    places = np.empty_like(rows)
    for column, domain in enumerate(domains):
        places[:, column] = places_in(values_in(domain), rows[:, column])
    return places, np.asarray(((places >= 0) | (rows == ANY)).all(axis=1))


def cost_grid(table: CostTable, domains: Sequence[Domain]) -> IntArray:
    grid = np.full([*map(len, domains)], table.default, np.int64)
    places, are_inside = _places(table.rows, domains)
    grid[tuple(places[are_inside].T)] = table.costs[are_inside]
    return grid


def truth_grid(constraint: Constraint, domains: Sequence[Domain]) -> BoolArray:
    if not constraint.has_expression:
        raise NoGridError
    if not isinstance(constraint, Table):
        return np.not_equal(value_grid(constraint.as_expression(), constraint.scope, domains), 0)
    listed = np.zeros([*map(len, domains)], np.bool_)
    places, are_inside = _places(constraint.rows, domains)
    are_plain = (places >= 0).all(axis=1)
    listed[tuple(places[are_plain].T)] = True
    for row in places[are_inside & ~are_plain].tolist():
        listed[tuple(slice(None) if place < 0 else place for place in row)] = True
    return listed if constraint.allowed else ~listed


def value_grid(expr: Expr, scope: Sequence[int], domains: Sequence[Domain]) -> IntArray:
    axes = np.meshgrid(*map(values_in, domains), indexing="ij", sparse=True)
    values = _evaluated(expr, dict(zip(scope, axes, strict=True)))
    return np.broadcast_to(values, [*map(len, domains)])


def _evaluated(expr: Expr, axes: Mapping[int, IntArray]) -> IntArray:
    if not isinstance(expr, Call):
        return axes[expr.index] if isinstance(expr, Var) else np.array(expr, np.int64)
    op, parts = expr.op, [_evaluated(operand, axes) for operand in expr.operands]
    if op in PARTIAL and (parts[1] < 0 if op is Op.POW else parts[1] == 0).any():
        raise NoGridError
    if op in (Op.AND, Op.OR, Op.NOT):
        count = sum((part != 0).astype(np.int64) for part in parts)
        result = count == len(parts) if op is Op.AND else np.equal(count, 0) == (op is Op.NOT)
    elif op in (Op.NEG, Op.ABS):
        result = -parts[0] if op is Op.NEG else np.abs(parts[0])
    elif op is Op.IF:
        result = np.where(*parts)
    else:
        result = reduce(_FOLDED[op], parts) if parts else int(op is Op.MUL)
    return np.asarray(result, np.int64)
