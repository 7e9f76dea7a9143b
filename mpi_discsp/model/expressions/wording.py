"""Expressions as text, in the notation of the TOML format."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

from mpi_discsp.model.expressions.tree import Call, Expr, Op, Var


class Vocabulary(Protocol):
    """The user's words for a problem's variables and values."""

    def name(self, variable: int) -> str: ...
    def value_text(self, variable: int, value: int) -> str: ...


_CHOICE, _OR, _AND, _NOT, _COMPARISON, _SUM, _PRODUCT, _SIGN, _ATOM = range(9)
_INFIX = {
    Op.OR: ("or", _OR),
    Op.AND: ("and", _AND),
    Op.LT: ("<", _COMPARISON),
    Op.LE: ("<=", _COMPARISON),
    Op.GT: (">", _COMPARISON),
    Op.GE: (">=", _COMPARISON),
    Op.EQ: ("==", _COMPARISON),
    Op.NE: ("!=", _COMPARISON),
    Op.ADD: ("+", _SUM),
    Op.SUB: ("-", _SUM),
    Op.MUL: ("*", _PRODUCT),
    Op.FLOOR_DIV: ("//", _PRODUCT),
    Op.FLOOR_MOD: ("%", _PRODUCT),
}


def sign_of(op: Op) -> str:
    return _INFIX[op][0]


def spell(expr: Expr, words: Vocabulary) -> str:
    return _spell(expr, words, _CHOICE)


def _spell(expr: Expr, words: Vocabulary, context: int) -> str:
    if isinstance(expr, Var):
        return words.name(expr.index)
    if not isinstance(expr, Call):
        return str(expr)
    text, binding = _spell_call(expr, words, lambda part, level: _spell(part, words, level))
    return f"({text})" if binding < context else text


def _spell_call(expr: Call, words: Vocabulary, part: Callable[[Expr, int], str]) -> tuple[str, int]:
    match expr.op, expr.operands:
        case Op.EQ | Op.NE, (Var(x), int(value)) | (int(value), Var(x)):
            return f"{words.name(x)} {sign_of(expr.op)} {words.value_text(x, value)}", _COMPARISON
        case Op.NEG, (operand,):
            return f"-{part(operand, _SIGN)}", _SIGN
        case Op.NOT, (operand,):
            return f"not {part(operand, _NOT)}", _NOT
        case Op.IF, (test, then, otherwise):
            return f"{part(then, _OR)} if {part(test, _OR)} else {part(otherwise, _OR)}", _CHOICE
        case Op.AND | Op.OR, (operand,):
            return f"{part(operand, _SUM)} != 0", _COMPARISON
        case Op.AND | Op.OR | Op.ADD | Op.MUL, ():
            return str(int(expr.op in (Op.AND, Op.MUL))), _ATOM
        case op, (first, *others) if op in _INFIX:
            sign, level = _INFIX[op]
            # Comparisons do not chain, so one on the left needs brackets too.
            texts = [part(first, level + 1 if level == _COMPARISON else level)]
            return f" {sign} ".join(texts + [part(other, level + 1) for other in others]), level
    listed = ", ".join(part(operand, _CHOICE) for operand in expr.operands)
    return f"{expr.op.name.lower()}({listed})", _ATOM
