"""Adds an expression or a table to a problem as the fastest kinds that say the same.

No variable is ever added. What is always true may be left out; what is never true stays.
"""

from __future__ import annotations

from collections.abc import Iterator

from mpi_discsp.errors import InputError
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import (
    Clause,
    Constraint,
    Difference,
    Disjunction,
    Linear,
    NotEqual,
    Predicate,
)
from mpi_discsp.model.constraints.base import DomainOf
from mpi_discsp.model.expressions.folding import fold, negation
from mpi_discsp.model.expressions.linear_form import Comparison, linear_clauses
from mpi_discsp.model.expressions.tree import (
    COMPARISONS,
    Call,
    Expr,
    Op,
    Var,
    is_true,
    magnitude,
    variables_of,
)
from mpi_discsp.model.limits import MAX_VALUE


def require(builder: ProblemBuilder, expr: Expr, name: str = "") -> None:
    """Add constraints that hold just when the expression is true: "name", "name (2)" and so on."""
    for number, constraint in enumerate(recognised(builder, expr), 1):
        builder.add(constraint, numbered(name, number))


def numbered(name: str, number: int) -> str:
    """Return the name of one of the constraints that a named one became, counted from 1."""
    return f"{name} ({number})" if name and number > 1 else name


def recognised(builder: ProblemBuilder, expr: Expr) -> Iterator[Constraint]:
    """Return the constraints that `require` would add."""
    magnitude(expr, lambda x: builder.domain(x).magnitude)
    if builder.symbols:
        _refuse_arithmetic_on_symbols(builder, expr, compared=False)
    return simplest_kinds(expr, builder.domain)


def simplest_kinds(expr: Expr, domain: DomainOf) -> Iterator[Constraint]:
    """Yield constraints that together hold just when the expression is true."""
    for part in _conjuncts(fold(expr), wanted=True):
        yield from _kinds(domain, part)


def _refuse_arithmetic_on_symbols(builder: ProblemBuilder, expr: Expr, compared: bool) -> None:
    if isinstance(expr, Var) and not compared and builder.domain(expr.index).symbolic:
        raise InputError(
            f"the symbolic variable {list(builder.variables)[expr.index]!r} is used as a number",
            "Only test it for being equal or unequal",
        )
    if isinstance(expr, Call):
        for place, operand in enumerate(expr.operands):
            branch = compared and expr.op is Op.IF and place > 0
            _refuse_arithmetic_on_symbols(builder, operand, branch or expr.op in (Op.EQ, Op.NE))


def _conjuncts(expr: Expr, wanted: bool) -> Iterator[Expr]:
    if isinstance(expr, Call) and expr.op is Op.NOT:
        yield from _conjuncts(expr.operands[0], not wanted)
    elif isinstance(expr, Call) and expr.op is (Op.AND if wanted else Op.OR):
        for operand in expr.operands:
            yield from _conjuncts(operand, wanted)
    else:
        yield expr if wanted else negation(expr)


def _kinds(domain: DomainOf, expr: Expr) -> list[Constraint]:
    scope = variables_of(expr)
    if not scope:
        return [] if is_true(expr, ()) else [Predicate(0)]
    clauses = linear_clauses(expr)
    if clauses is None:
        return [Predicate(expr)]
    found = [_kind(domain, clause) for clause in clauses]
    kinds = [constraint for constraint in found if constraint is not None]
    if len(kinds) < len(found) or not all(_keeps_labels(domain, kind) for kind in kinds):
        return [Predicate(expr)]
    return kinds


def _keeps_labels(domain: DomainOf, constraint: Constraint) -> bool:
    """Say whether it can still be shown and written in terms of the user's symbols."""
    if isinstance(constraint, NotEqual):
        return True
    unary = isinstance(constraint, Linear) and len(constraint.scope) == 1
    return unary or not any(domain(x).symbolic for x in constraint.scope)


def _kind(domain: DomainOf, clause: list[Comparison]) -> Constraint | None:
    if not clause or not all(comparison.terms for comparison in clause):
        return None
    if len(clause) == 1:
        return _difference(clause[0]) or _linear(clause[0])
    return _disjunction(clause) or _clause(domain, clause)


def _linear(comparison: Comparison) -> Linear:
    terms, relation, constant = comparison
    sign = -1 if relation is not Op.LE and next(iter(terms.values())) < 0 else 1
    return Linear(tuple(terms), tuple(sign * c for c in terms.values()), relation, sign * constant)


def _difference(comparison: Comparison) -> Difference | NotEqual | None:
    terms, relation, constant = comparison
    if len(terms) != 2:
        return None
    (x, scale), (y, other) = terms.items()
    if scale < 0:
        x, scale, y, other = y, other, x, scale
    if scale != -other or abs(constant // scale) > MAX_VALUE:
        return None
    if relation is Op.LE:
        return Difference(x, y, -(constant // scale))
    if relation is Op.NE and constant % scale == 0:
        return NotEqual(x, y, -(constant // scale))
    return None


def _disjunction(clause: list[Comparison]) -> Disjunction | NotEqual | None:
    if len(clause) != 2:
        return None
    one, other = map(_difference, clause)
    if not (isinstance(one, Difference) and isinstance(other, Difference)):
        return None
    if one.scope != other.scope[::-1]:
        return None
    if one.gap + other.gap == 2 and one.gap > -MAX_VALUE:  # just one distance is ruled out
        return NotEqual(one.before, one.after, one.gap - 1)
    return Disjunction(one.before, one.after, one.gap, other.gap)


def _clause(domain: DomainOf, clause: list[Comparison]) -> Clause | None:
    wanted: dict[int, int] = {}
    for terms, relation, constant in clause:
        if len(terms) != 1:
            return None
        ((variable, coefficient),) = terms.items()
        good = [value for value in (0, 1) if COMPARISONS[relation](coefficient * value, constant)]
        if domain(variable).low < 0 or domain(variable).high > 1 or len(good) != 1:
            return None
        if wanted.setdefault(variable, good[0]) != good[0]:
            return None
    return Clause(tuple(wanted), tuple(wanted.values()))
