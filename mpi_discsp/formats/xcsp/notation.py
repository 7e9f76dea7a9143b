"""Expressions and domains as XCSP text.

Numbers and truth values are converted explicitly wherever one stands for the other, because
XCSP 2 keeps them apart. Each conversion leaves an undefined value as false as it was.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from mpi_discsp.errors import InputError
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.folding import fold, is_truth_value
from mpi_discsp.model.expressions.tree import Call, Expr, Op, Var, call
from mpi_discsp.model.problem import Problem

_MAX_TEXT = 10**8  # It bounds an expression's characters, which rounding down can multiply.
_VARIADIC = (Op.ADD, Op.MUL, Op.MIN, Op.MAX, Op.AND, Op.OR)
_KEEP_SIGN = (Op.ADD, Op.MUL, Op.MIN, Op.MAX)


def domain_text(domain: Domain) -> str:
    return " ".join(f"{low}..{high}" if low < high else f"{low}" for low, high in domain.intervals)


def condition_of(expr: Expr, problem: Problem) -> Expr:
    """Return the expression, folded.

    Parsers want a constraint to have a variable, so it gets one.
    """
    expr = fold(expr)
    if isinstance(expr, int) and problem.size:
        return call(Op.EQ if expr else Op.NE, Var(0), Var(0))
    return expr


class Notation:
    def __init__(self, problem: Problem, name: Callable[[int], str], strict: bool) -> None:
        """`strict` asks for XCSP 2: two operands at most, and no truth value as a number."""
        self._problem, self._name, self._strict = problem, name, strict

    def truth(self, expr: Expr) -> str:
        return self._text(expr) if is_truth_value(expr) else f"ne({self._text(expr)},0)"

    def number(self, expr: Expr) -> str:
        text = self._text(expr)
        return f"if({text},1,0)" if self._strict and is_truth_value(expr) else text

    def _text(self, expr: Expr) -> str:
        if not isinstance(expr, Call):
            return self._name(expr.index) if isinstance(expr, Var) else str(expr)
        op, operands = expr.op, expr.operands
        tests = len(operands) if op >= Op.NOT else int(op is Op.IF)
        parts = [*map(self.truth, operands[:tests]), *map(self.number, operands[tests:])]
        if sum(map(len, parts)) > _MAX_TEXT:
            raise InputError("an expression is too long for XCSP", "Write TOML or HDF5 instead")
        if op in (Op.FLOOR_DIV, Op.FLOOR_MOD):
            return _floored(op, parts[0], parts[1], all(map(self._never_negative, operands)))
        if op in _VARIADIC and (self._strict or len(parts) == 1):
            return _paired(op.name.lower(), parts)
        return f"{op.name.lower()}({','.join(parts)})"

    def _never_negative(self, expr: Expr) -> bool:
        if isinstance(expr, Call):
            if expr.op is Op.ABS or is_truth_value(expr):
                return True
            return expr.op in _KEEP_SIGN and all(map(self._never_negative, expr.operands))
        return (self._problem.domain(expr.index).low if isinstance(expr, Var) else expr) >= 0


def _floored(op: Op, a: str, b: str, never_negative: bool) -> str:
    """Return Python's // and %, from XCSP's div and mod, which round towards zero."""
    if never_negative:
        return f"{'div' if op is Op.FLOOR_DIV else 'mod'}({a},{b})"
    remainder = f"mod(add(mod({a},{b}),{b}),{b})"
    return f"div(sub({a},{remainder}),{b})" if op is Op.FLOOR_DIV else remainder


def _paired(name: str, parts: Sequence[str]) -> str:
    """Return a balanced tree, so that a long sum is not nested deeply."""
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    return f"{name}({_paired(name, parts[:half])},{_paired(name, parts[half:])})"
