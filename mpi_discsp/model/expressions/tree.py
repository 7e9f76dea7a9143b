"""Integer expressions and what they mean.

Truth values are 0 and 1, and any non-zero number counts as true. A division by zero or a negative
power has no value: the nearest comparison or truth test around it is then false.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Final, TypeAlias

from mpi_discsp.errors import InputError
from mpi_discsp.model.limits import MAX_EXPRESSION_DEPTH, MAX_INTERMEDIATE
from mpi_discsp.model.pacing import OBJECT, announce


class Op(IntEnum):
    """Operators. The numbers are stored in files."""

    CONSTANT = 0  # leaves, only in the encoded form
    VARIABLE = 1
    NEG = 2
    ABS = 3
    ADD = 4  # any number of operands, as have MUL, MIN, MAX, AND and OR
    SUB = 5
    MUL = 6
    DIV = 7  # rounds towards zero, as in XCSP
    MOD = 8
    FLOOR_DIV = 9  # rounds down, as in Python
    FLOOR_MOD = 10
    POW = 11
    MIN = 12
    MAX = 13
    IF = 14  # condition, then, else
    LT = 15
    LE = 16
    GT = 17
    GE = 18
    EQ = 19
    NE = 20
    NOT = 21
    AND = 22
    OR = 23


# These operators have no value for some of their second operands.
PARTIAL: Final = (Op.DIV, Op.MOD, Op.FLOOR_DIV, Op.FLOOR_MOD, Op.POW)

# Loops over every node use these, since an enum's own look-ups are slow.
_OPS: Final = tuple(Op)
_CONSTANT: Final = Op.CONSTANT.value
_VARIABLE: Final = Op.VARIABLE.value
_FIRST_TEST: Final = Op.LT.value


@dataclass(frozen=True, slots=True)
class Var:
    """A variable, by its index in the problem."""

    index: int


@dataclass(frozen=True, slots=True)
class Call:
    op: Op
    operands: tuple[Expr, ...]


Expr: TypeAlias = int | Var | Call
Values: TypeAlias = Sequence[int] | Mapping[int, int]  # by variable index


def call(op: Op, *operands: Expr) -> Call:
    announce(OBJECT)
    return Call(op, operands)


def _truncated(a: int, b: int) -> int:
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def _power(base: int, exponent: int) -> int:
    if exponent < 0:
        raise ZeroDivisionError
    return int(base**exponent)


COMPARISONS: Mapping[Op, Callable[[int, int], bool]] = {
    Op.LT: operator.lt,
    Op.LE: operator.le,
    Op.GT: operator.gt,
    Op.GE: operator.ge,
    Op.EQ: operator.eq,
    Op.NE: operator.ne,
}
_ARITHMETIC: Mapping[Op, Callable[..., int]] = {
    Op.NEG: operator.neg,
    Op.ABS: abs,
    Op.ADD: lambda *terms: sum(terms),
    Op.SUB: operator.sub,
    Op.MUL: lambda *terms: math.prod(terms),
    Op.DIV: _truncated,
    Op.MOD: lambda a, b: a - b * _truncated(a, b),
    Op.FLOOR_DIV: operator.floordiv,
    Op.FLOOR_MOD: operator.mod,
    Op.POW: _power,
    Op.MIN: lambda *terms: min(terms),
    Op.MAX: lambda *terms: max(terms),
}


def evaluate(expr: Expr, values: Values) -> int:
    """Return the value of an expression. Raise ZeroDivisionError if it has none."""
    if isinstance(expr, Var):
        return values[expr.index]
    if not isinstance(expr, Call):
        return expr
    op, operands = expr.op, expr.operands
    if op in _ARITHMETIC:
        return _ARITHMETIC[op](*[evaluate(operand, values) for operand in operands])
    if op in COMPARISONS:
        try:
            return int(COMPARISONS[op](*[evaluate(operand, values) for operand in operands]))
        except ZeroDivisionError:
            return 0
    if op is Op.IF:
        return evaluate(operands[1 if is_true(operands[0], values) else 2], values)
    truths = (is_true(operand, values) for operand in operands)
    if op is Op.NOT:
        return int(not any(truths))
    return int(all(truths) if op is Op.AND else any(truths))


def is_true(expr: Expr, values: Values) -> bool:
    try:
        return evaluate(expr, values) != 0
    except ZeroDivisionError:
        return False


def variables_of(*exprs: Expr) -> tuple[int, ...]:
    """Return the variables mentioned, each once, from left to right."""
    found: dict[int, None] = {}
    stack = list(reversed(exprs))
    while stack:
        expr = stack.pop()
        if isinstance(expr, Var):
            found[expr.index] = None
        elif isinstance(expr, Call):
            stack += reversed(expr.operands)
    return tuple(found)


def renamed(expr: Expr, new_index: Callable[[int], int]) -> Expr:
    """Return the same expression on variables that have been numbered anew."""
    if isinstance(expr, Call):
        return call(expr.op, *[renamed(operand, new_index) for operand in expr.operands])
    return Var(new_index(expr.index)) if isinstance(expr, Var) else expr


def magnitude(expr: Expr, largest: Callable[[int], int], depth: int = 0) -> int:
    """Bound the absolute value, given a bound per variable. Refuse one that is too large."""
    if depth > MAX_EXPRESSION_DEPTH:
        raise InputError(
            f"an expression is nested more than {MAX_EXPRESSION_DEPTH} deep",
            "Split it into several constraints",
        )
    if isinstance(expr, Call):
        bound = _combined(expr.op, [magnitude(part, largest, depth + 1) for part in expr.operands])
    else:
        bound = largest(expr.index) if isinstance(expr, Var) else abs(expr)
    if bound > MAX_INTERMEDIATE:
        raise InputError(
            f"a constraint can reach numbers beyond ±{MAX_INTERMEDIATE:.0e}",
            "Scale its constants down or narrow the domains",
        )
    return bound


def _combined(op: Op, bounds: list[int]) -> int:
    if op >= _FIRST_TEST:
        return 1
    if op in (Op.ADD, Op.SUB):
        return sum(bounds)
    if op is Op.MUL:
        return math.prod(max(bound, 1) for bound in bounds)
    if op in (Op.DIV, Op.FLOOR_DIV):
        return bounds[0]
    if op in (Op.MOD, Op.FLOOR_MOD):
        return bounds[1]
    if op is Op.POW:  # From the base 2 on, the exponent 64 is already beyond the limit.
        return int(max(bounds[0], 1) ** min(bounds[1], 64))
    return max(bounds)


def encode(expr: Expr, place: Mapping[int, int]) -> list[int]:
    """Return the prefix form of an expression.

    A leaf is [CONSTANT, value] or [VARIABLE, place in the scope]. Any other node is
    [operator, length of the whole node, operands...].
    """
    if isinstance(expr, Var):
        return [_VARIABLE, place[expr.index]]
    if not isinstance(expr, Call):
        return [_CONSTANT, int(expr)]
    announce(OBJECT)
    words = [int(expr.op), 0]
    for operand in expr.operands:
        words += encode(operand, place)
    words[1] = len(words)
    return words


def encode_all(exprs: Iterable[Expr], scope: Iterable[int]) -> list[int]:
    """Encode expressions one after another, over a scope that has all their variables."""
    place = {variable: at for at, variable in enumerate(scope)}
    words: list[int] = []
    for expr in exprs:
        words += encode(expr, place)
    return words


def decode(words: Sequence[int], scope: Sequence[int], start: int, stop: int) -> Iterator[Expr]:
    """Return the expressions that `encode` wrote one after another between two places."""
    while start < stop:
        announce(OBJECT)
        code, number = words[start], words[start + 1]
        if code > _VARIABLE:
            yield Call(_OPS[code], tuple(decode(words, scope, start + 2, start + number)))
            start += max(number, 2)
        else:
            yield Var(scope[number]) if code == _VARIABLE else number
            start += 2
