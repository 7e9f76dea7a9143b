"""Normal forms, so that two parties may write one constraint or cost in different ways.

Equal forms mean the same. The converse holds only for the order of operands, of a table's rows and
columns and of a resource's users, and for moving addends across a comparison.
"""

from __future__ import annotations

from hashlib import blake2b
from typing import Final

import numpy as np

from mpi_discsp.model.constraints import AllDifferent, Constraint, Cumulative, Table
from mpi_discsp.model.constraints.flexible_cumulative import FlexibleCumulative
from mpi_discsp.model.expressions.linear_form import Sum
from mpi_discsp.model.expressions.tree import Call, Expr, Op
from mpi_discsp.model.objective.terms import Amount, Penalty, Term

_COMMUTATIVE: Final = (Op.MUL, Op.MIN, Op.MAX, Op.AND, Op.OR)


def _form(*parts: object) -> bytes:
    return blake2b(repr(parts).encode(), digest_size=16).digest()


def constraint_form(constraint: Constraint) -> bytes:
    match constraint:
        case AllDifferent(variables) if len(variables) > 2:
            return _form(constraint.kind, sorted(variables))
        case Cumulative():
            return _form(constraint.kind, constraint.capacity, sorted(constraint.tasks()))
        case FlexibleCumulative(_, uses, capacity):
            return _form(constraint.kind, capacity, sorted(map(repr, uses)))
        case Table(variables, rows, allowed):
            listed = set(map(tuple, rows[:, np.argsort(variables)].tolist()))
            return _form(constraint.kind, sorted(variables), sorted(listed), allowed)
    if constraint.has_expression:
        return expression_form(constraint.as_expression())
    return _form(constraint.kind, constraint.scope, list(constraint.parameters()))


def term_form(term: Term) -> bytes:
    if isinstance(term, Amount):
        return _form("amount", expression_form(term.expr))
    if isinstance(term, Penalty):
        return _form("penalty", constraint_form(term.constraint), term.weight)
    rows = np.column_stack([term.rows[:, np.argsort(term.scope)], term.costs])
    listed = sorted(rows[term.costs != term.default].tolist())
    return _form("table", sorted(term.scope), listed, term.default)


def expression_form(expr: Expr) -> bytes:
    return _sum_form(expr, (1,))


def _sum_form(expr: Expr, signs: tuple[int, ...], shift: int = 0) -> bytes:
    """Return the form of `sign * expr + shift`. With both signs, it is one for either."""
    total = Sum()
    total.add(expr, 1)
    addends = [(_form(x), factor) for x, factor in total.terms.items() if factor]
    addends += [(_call_form(part), factor) for factor, part in total.others]

    def signed(sign: int) -> bytes:
        multiples = sorted((form, sign * factor) for form, factor in addends)
        return _form(multiples, sign * total.constant + shift)

    return min(map(signed, signs))


def _call_form(expr: Call) -> bytes:
    op, operands = expr.op, expr.operands
    if op in (Op.ABS, Op.EQ, Op.NE):
        inner = operands[0] if op is Op.ABS else Call(Op.SUB, operands)
        return _form(op.value, _sum_form(inner, (1, -1)))
    if Op.LT <= op <= Op.GE:
        sign = -1 if op >= Op.GT else 1
        shift = 1 if op in (Op.LT, Op.GT) else 0
        return _form(Op.LE.value, _sum_form(Call(Op.SUB, operands), (sign,), shift))
    forms = [*map(expression_form, operands)]
    return _form(op.value, sorted(forms) if op in _COMMUTATIVE else forms)
