"""XCSP's functional notation, such as `gt(dist(x,y),3)`, read into expressions."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import combinations, pairwise
from typing import Final, TypeAlias

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.words import shown
from mpi_discsp.formats.xcsp.limits import MAX_CALL_DEPTH, MAX_EXPRESSION_SIZE
from mpi_discsp.model.expressions.folding import truth
from mpi_discsp.model.expressions.logic import all_of, among
from mpi_discsp.model.expressions.tree import COMPARISONS, Call, Expr, Op, call
from mpi_discsp.model.limits import MAX_EXPRESSION_DEPTH

RELATIONS: Final = {op.name.lower(): op for op in COMPARISONS}

_Operand: TypeAlias = Expr | list[Expr]  # A list is a set(...).
_TOKEN = re.compile(r"[^\s(),]++(?:\s*+\()?|[(),]")
_MANY = 10**9
_MOST_UNEQUAL = 1000  # It bounds the operands of one ne, which is unfolded into pairs.


def _flat(op: Op) -> Callable[..., Expr]:
    def build(*operands: Expr) -> Expr:
        flat: list[Expr] = []
        for operand in operands:
            if isinstance(operand, Call) and operand.op is op:
                flat += operand.operands
            else:
                flat.append(operand)
        return Call(op, tuple(flat))

    return build


def _plain(op: Op) -> Callable[..., Expr]:
    return lambda *operands: Call(op, operands)


def _chain(op: Op) -> Callable[..., Expr]:
    return lambda *operands: all_of([Call(op, pair) for pair in pairwise(operands)])


def _unequal(*operands: Expr) -> Expr:
    return all_of([Call(Op.NE, pair) for pair in combinations(operands, 2)])


def _odd(*operands: Expr) -> Expr:
    truths = tuple(map(truth, operands))
    if len(truths) == 2:
        return Call(Op.NE, truths)
    return call(Op.EQ, call(Op.MOD, Call(Op.ADD, truths), 2), 1)


# The fewest operands, the most, and what is built from them.
_OPERATORS: dict[str, tuple[int, int, Callable[..., _Operand]]] = {
    **{op.name.lower(): (1, 1, _plain(op)) for op in (Op.NEG, Op.ABS, Op.NOT)},
    **{op.name.lower(): (2, 2, _plain(op)) for op in (Op.SUB, Op.DIV, Op.MOD, Op.POW)},
    **{
        op.name.lower(): (1, _MANY, _flat(op))
        for op in (Op.ADD, Op.MUL, Op.MIN, Op.MAX, Op.AND, Op.OR)
    },
    **{name: (2, _MANY, _chain(op)) for name, op in RELATIONS.items()},
    "ne": (2, _MOST_UNEQUAL, _unequal),
    "if": (3, 3, _plain(Op.IF)),
    "sqr": (1, 1, lambda a: call(Op.MUL, a, a)),
    "dist": (2, 2, lambda a, b: call(Op.ABS, call(Op.SUB, a, b))),
    "imp": (2, 2, lambda a, b: call(Op.OR, call(Op.NOT, a), b)),
    "iff": (2, _MANY, lambda *operands: _chain(Op.EQ)(*map(truth, operands))),
    "xor": (2, _MANY, _odd),
    "in": (2, 2, among),
    "notin": (2, 2, lambda a, values: all_of([call(Op.NE, a, value) for value in values])),
    "set": (0, _MANY, lambda *members: list(members)),
}


def parse_expression(text: str, atom: Callable[[str], Expr], spend: Callable[[int], None]) -> Expr:
    """`atom` gives each word its meaning, and `spend` is told the size of the result."""
    names: list[str] = []
    lists: list[list[_Operand]] = [[]]
    sizes = _Sizes()
    wants_operand = True
    for token in _TOKEN.findall(text):
        if token == "," and names and not wants_operand:
            wants_operand = True
        elif token == ")" and names and not (wants_operand and lists[-1]):
            operands = lists.pop()
            lists[-1].append(_applied(names.pop(), operands, sizes))
            wants_operand = False
        elif token in "()," or not wants_operand:
            raise _malformed(text, f"has an unexpected {shown(token)}")
        elif token[-1] == "(":
            names.append(token[:-1].rstrip())
            lists.append([])
            if len(names) > MAX_CALL_DEPTH:
                raise _too_large(f"is nested more than {MAX_CALL_DEPTH:,} deep")
        else:
            lists[-1].append(atom(token))
            wants_operand = False
    if names or wants_operand or isinstance(expr := lists[0][0], list):
        raise _malformed(text, "is incomplete")
    spend(sizes.of(expr)[0])
    return expr


def _applied(name: str, operands: list[_Operand], sizes: _Sizes) -> _Operand:
    if name not in _OPERATORS:
        remedy = suggestion(name, _OPERATORS, f"Use only {', '.join(sorted(_OPERATORS))}")
        raise InputError(f"the operator {shown(name)} is not supported", remedy)
    fewest, most, build = _OPERATORS[name]
    if not fewest <= len(operands) <= most:
        bound = f"at least {fewest}" if len(operands) < fewest else f"at most {most:,}"
        raise InputError(f"{name!r} has {len(operands)} operands", f"Give it {bound}")
    sets = [place for place, operand in enumerate(operands) if isinstance(operand, list)]
    if sets != ([1] if name in ("in", "notin") else []):
        raise InputError(f"{name!r} has a set out of place, or lacks one", "Write in(x,set(1,2))")
    expr = build(*operands)
    if isinstance(expr, list):
        return expr
    size, depth = sizes.of(expr)
    if size > MAX_EXPRESSION_SIZE:
        raise _too_large(f"unfolds to more than {MAX_EXPRESSION_SIZE:,} operations")
    if depth > MAX_EXPRESSION_DEPTH:
        raise _too_large(f"is nested more than {MAX_EXPRESSION_DEPTH} deep")
    return expr


class _Sizes:
    """Operators such as sqr repeat an operand, so a short text can stand for a huge tree."""

    def __init__(self) -> None:
        self._known: dict[int, tuple[int, int, Call]] = {}  # A call that is held keeps its id.

    def of(self, expr: Expr) -> tuple[int, int]:
        """Return the number of nodes, and the depth."""
        if not isinstance(expr, Call):
            return 1, 0
        if (known := self._known.get(id(expr))) is None:
            size, depth = 1, 0
            for operand in expr.operands:
                nodes, below = self.of(operand)
                size, depth = size + nodes, max(depth, below)
            known = self._known[id(expr)] = size, depth + 1, expr
        return known[0], known[1]


def _malformed(text: str, fault: str) -> InputError:
    cause = f"the expression {shown(text.strip())} {fault}"
    return InputError(cause, "Write it in functional form, such as le(add(x,1),y)")


def _too_large(fault: str) -> InputError:
    return InputError(f"an expression {fault}", "Split it into several constraints")
