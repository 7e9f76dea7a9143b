"""Reads a condition as linear comparisons joined by `and` and `or`, where it is one.

A linear expression always has a value, so such a comparison can be negated by turning it round.
"""

from __future__ import annotations

from typing import NamedTuple

from mpi_discsp.model.expressions.tree import COMPARISONS, Call, Expr, Op, Var

_OPPOSITE = {Op.LT: Op.GE, Op.LE: Op.GT, Op.GT: Op.LE, Op.GE: Op.LT, Op.EQ: Op.NE, Op.NE: Op.EQ}


class Comparison(NamedTuple):
    """sum(coefficient * variable) relation constant"""

    terms: dict[int, int]  # no coefficient is 0
    relation: Op  # LE, EQ or NE
    constant: int


class Sum:
    """Variables with coefficients, a constant, and multiples of parts that are not linear."""

    def __init__(self) -> None:
        self.terms: dict[int, int] = {}
        self.constant = 0
        self.others: list[tuple[int, Call]] = []

    def add(self, expr: Expr, factor: int) -> None:
        if isinstance(expr, Var):
            self.terms[expr.index] = self.terms.get(expr.index, 0) + factor
        elif not isinstance(expr, Call):
            self.constant += factor * expr
        elif expr.op is Op.ADD:
            for operand in expr.operands:
                self.add(operand, factor)
        elif expr.op is Op.SUB:
            self.add(expr.operands[0], factor)
            self.add(expr.operands[1], -factor)
        elif expr.op is Op.NEG:
            self.add(expr.operands[0], -factor)
        elif expr.op is Op.MUL and sum(not isinstance(part, int) for part in expr.operands) == 1:
            for part in expr.operands:
                if isinstance(part, int):
                    factor *= part
            self.add(next(part for part in expr.operands if not isinstance(part, int)), factor)
        else:
            self.others.append((factor, expr))

    def addends(self) -> list[tuple[int, Expr]]:
        """Return each variable and each part that is not linear, after its factor."""
        return [*((factor, Var(x)) for x, factor in self.terms.items()), *self.others]

    def compared(self, relation: Op) -> Comparison:
        """Return the linear part compared with 0."""
        return Comparison({x: c for x, c in self.terms.items() if c}, relation, -self.constant)

    def cases(self, relation: Op, factor: int, parts: tuple[Expr, ...]) -> list[Comparison] | None:
        """Return one comparison for each of the parts, added to the linear part."""
        found = []
        for part in parts:
            case = Sum()
            case.terms, case.constant = dict(self.terms), self.constant
            case.add(part, factor)
            if case.others:
                return None
            found.append(case.compared(relation))
        return found


def linear_clauses(expr: Expr, wanted: bool = True) -> list[list[Comparison]] | None:
    """Return clauses that all hold just when the expression's truth is as wanted, or None."""
    if isinstance(expr, Call) and expr.op is Op.NOT:
        return linear_clauses(expr.operands[0], not wanted)
    if isinstance(expr, Call) and expr.op is (Op.OR if wanted else Op.AND):
        alternatives: list[Comparison] = []
        for operand in expr.operands:
            clauses = linear_clauses(operand, wanted)
            if clauses is None or len(clauses) != 1:
                return None
            alternatives += clauses[0]
        return [alternatives]
    if isinstance(expr, Call) and expr.op in COMPARISONS:
        return _compared(expr.op if wanted else _OPPOSITE[expr.op], *expr.operands)
    return _compared(Op.NE if wanted else Op.EQ, expr, 0)


def _compared(op: Op, left: Expr, right: Expr) -> list[list[Comparison]] | None:
    total, sign = Sum(), -1 if op in (Op.GT, Op.GE) else 1
    total.add(left, sign)
    total.add(right, -sign)
    if op in (Op.LT, Op.GT):
        total.constant += 1
    relation = op if op in (Op.EQ, Op.NE) else Op.LE
    if not total.others:
        return [[total.compared(relation)]]
    return _by_cases(total, relation) if len(total.others) == 1 else None


def _by_cases(total: Sum, relation: Op) -> list[list[Comparison]] | None:
    """Split into cases a comparison with one abs, min or max in it."""
    ((factor, part),) = total.others
    if part.op not in (Op.ABS, Op.MIN, Op.MAX):
        return None
    parts = (part.operands[0], Call(Op.NEG, part.operands)) if part.op is Op.ABS else part.operands
    cases = total.cases(relation, factor, parts)
    if cases is None:
        return None
    if relation is Op.LE:
        every = (factor > 0) != (part.op is Op.MIN)
        return [[case] for case in cases] if every else [cases]
    if relation is Op.NE and part.op is Op.ABS and factor and not any(total.terms.values()):
        if factor * total.constant > 0:  # an absolute value is never negative
            return []
        return [[case] for case in cases[: 2 if total.constant else 1]]
    return None
