"""Bounds on the values of an expression, by interval arithmetic."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from typing import TypeAlias

from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Call, Expr, Op, Var, magnitude

Range: TypeAlias = tuple[int, int]


def range_of(expr: Expr, domain: Callable[[int], Domain]) -> Range:
    """Return a least and a greatest value. Neither is beyond the expression's `magnitude`."""
    if isinstance(expr, Var):
        found = domain(expr.index)
        return found.low, max(found.low, found.high)
    if not isinstance(expr, Call):
        return expr, expr
    if expr.op >= Op.LT:
        return 0, 1
    parts = [range_of(operand, domain) for operand in expr.operands]
    lows, highs = [low for low, _ in parts], [high for _, high in parts]
    match expr.op:
        case Op.ADD:
            return sum(lows), sum(highs)
        case Op.SUB:
            return lows[0] - highs[1], highs[0] - lows[1]
        case Op.NEG:
            return -highs[0], -lows[0]
        case Op.ABS:
            return max(0, lows[0], -highs[0]), max(-lows[0], highs[0])
        case Op.MUL:
            return reduce(_product, parts, (1, 1))
        case Op.MIN:
            return min(lows), min(highs)
        case Op.MAX:
            return max(lows), max(highs)
        case Op.IF:
            return min(lows[1:]), max(highs[1:])
    most = magnitude(Call(expr.op, tuple(max(-low, high) for low, high in parts)), abs)
    return (-most if min(lows) < 0 else 0), most


def _product(one: Range, other: Range) -> Range:
    corners = [a * b for a in one for b in other]
    return min(corners), max(corners)
