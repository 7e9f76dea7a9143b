"""A constraint as the expression or the table that reads back to the same solutions."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from mpi_discsp.formats.toml.syntax import quoted
from mpi_discsp.formats.toml.values import WILDCARD
from mpi_discsp.model.constraints import (
    ANY,
    AllDifferent,
    Clause,
    Constraint,
    Cumulative,
    Element,
    Linear,
    Table,
)
from mpi_discsp.model.constraints.base import shifted
from mpi_discsp.model.constraints.distinct_terms import DistinctTerms
from mpi_discsp.model.expressions.tree import Call, Expr, Op, Var, call
from mpi_discsp.model.expressions.wording import spell
from mpi_discsp.model.problem import Problem

_LONGEST_CHAIN = 100  # Python's parser nests a + b + c, and gives up on thousands of terms


class Speller:
    """A vocabulary whose names are quoted where they need it."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def name(self, variable: int) -> str:
        return quoted(self._problem.name(variable))

    def value_text(self, variable: int, value: int) -> str:
        return self._problem.value_text(variable, value)

    def fields(self, constraint: Constraint) -> dict[str, object]:
        """The keys of the constraint's entry."""
        if isinstance(constraint, Table) and not any(map(self._has_wildcard, constraint.scope)):
            return self._table(constraint)
        return {"expression": self._global(constraint) or self._spell(self._plain(constraint))}

    def _symbolic(self, variable: int) -> bool:
        return bool(self._problem.symbols) and self._problem.domain(variable).symbolic

    def _has_wildcard(self, variable: int) -> bool:
        problem = self._problem
        return self._symbolic(variable) and any(
            problem.symbols[code] == WILDCARD for code in problem.domain(variable)
        )

    def _table(self, table: Table) -> dict[str, object]:
        problem, scope = self._problem, table.scope
        domains = [problem.domain(x) for x in scope]
        rows = [
            [WILDCARD if c == ANY else problem.label(x, c) for x, c in zip(scope, row, strict=True)]
            for row in table.rows.tolist()
            if all(c == ANY or c in domain for domain, c in zip(domains, row, strict=True))
        ]
        names = [problem.name(x) for x in scope]
        return {"variables": names, "allowed" if table.allowed else "forbidden": rows}

    def _global(self, constraint: Constraint) -> str | None:
        if isinstance(constraint, DistinctTerms) and DistinctTerms.suits(constraint.terms):
            return f"all_different({', '.join(map(self._spell, constraint.terms))})"
        if not isinstance(constraint, AllDifferent | Cumulative | Element):
            return None
        sorts = set(map(self._symbolic, constraint.scope))
        names = ", ".join(map(self.name, constraint.scope))
        if isinstance(constraint, AllDifferent):
            return f"all_different({names})" if len(sorts) == 1 else None
        if True in sorts:
            return None
        if isinstance(constraint, Cumulative):
            amounts = f"{list(constraint.durations)}, {list(constraint.demands)}"
            return f"cumulative([{names}], {amounts}, {constraint.capacity})"
        if not constraint.items or not isinstance(constraint.index, Var):
            return None
        items = ", ".join(map(self._spell, constraint.items))
        index = self._spell(shifted(constraint.index.index, -constraint.first))
        return f"[{items}][{index}] == {self._spell(constraint.value)}"

    def _plain(self, constraint: Constraint) -> Expr:
        """An expression with the same solutions, in the form that a person would choose."""
        match constraint:
            case Linear((x, y), (1, -1) | (-1, 1), Op.EQ | Op.NE as relation, 0):
                return call(relation, Var(x), Var(y))
            case Clause(scope, wanted) if any(map(self._symbolic, scope)):
                pairs = zip(scope, wanted, strict=True)
                return call(Op.OR, *(call(Op.EQ, Var(x), value) for x, value in pairs))
        return constraint.as_expression()

    def _spell(self, expr: Expr) -> str:
        return spell(self._readable(expr), self)

    def _readable(self, expr: Expr) -> Expr:
        """The same value, with symbols only ever compared and with no overlong chain."""
        match expr:
            case Var(x) if self._symbolic(x):
                codes = self._problem.domain(x)
                return _chain(Op.ADD, [call(Op.MUL, c, call(Op.EQ, expr, c)) for c in codes])
            case Call(Op.EQ | Op.NE as op, (Var(x), int(code)) | (int(code), Var(x))):
                if self._symbolic(x) and code not in self._problem.domain(x):
                    return int(op is Op.NE)
                return expr
            case Call(Op.EQ | Op.NE, (Var(x), Var(y))) if self._are_symbols((x, y)):
                return expr
            case Call(op, operands):
                parts = [self._readable(operand) for operand in operands]
                return _chain(op, parts) if op in (Op.ADD, Op.MUL) else call(op, *parts)
        return expr

    def _are_symbols(self, variables: Iterable[int]) -> bool:
        return all(self._symbolic(x) and self._problem.domain(x) for x in variables)


def _chain(op: Op, operands: Sequence[Expr]) -> Expr:
    if len(operands) <= _LONGEST_CHAIN:
        return call(op, *operands)
    starts = range(0, len(operands), _LONGEST_CHAIN)
    return _chain(op, [call(op, *operands[i : i + _LONGEST_CHAIN]) for i in starts])
