"""A constraint as the expression or the table that reads back to the same solutions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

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
from mpi_discsp.model.constraints.flexible_cumulative import FlexibleCumulative
from mpi_discsp.model.constraints.global_base import Global
from mpi_discsp.model.constraints.lex import Lex
from mpi_discsp.model.expressions.conditions import Condition
from mpi_discsp.model.expressions.style import Items, Style, written_call
from mpi_discsp.model.expressions.tree import Call, Expr, Op, Var, call, variables_of
from mpi_discsp.model.expressions.wording import Vocabulary, spell
from mpi_discsp.model.problem import Problem

_LONGEST_CHAIN = 100  # Python's parser nests a + b + c, and gives up on thousands of terms
_MOST_LISTED = 10_000  # So many numbers may stand for the ranges of a condition.


class Speller:
    """A vocabulary whose names are quoted where they need it."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def name(self, variable: int) -> str:
        return quoted(self._problem.name(variable))

    def value_text(self, variable: int, value: int) -> str:
        return self._problem.value_text(variable, value)

    def fields(self, constraint: Constraint) -> dict[str, object]:
        """Return the keys of the constraint's entry."""
        if isinstance(constraint, Table) and not any(map(self._has_wildcard, constraint.scope)):
            return self._table(constraint)
        return {"expression": self._global(constraint) or self._spell(self._plain(constraint))}

    def number(self, expr: Expr) -> str:
        return self._spell(expr)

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

    def keeps(self, constraint: Constraint) -> bool:
        """Say whether a constraint has a form of its own, and is not left to an expression."""
        return self._global(constraint) is not None

    def _global(self, constraint: Constraint) -> str | None:
        style = _ExactStyle(self._problem, self, self._spell)
        if isinstance(constraint, Global | Lex):
            try:
                return constraint.spelling(style)
            except _NoFormError:
                return None
        if isinstance(constraint, FlexibleCumulative):
            return self._resource(constraint, style)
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

    def _resource(self, resource: FlexibleCumulative, style: Style) -> str | None:
        uses = [
            use
            for use in resource.uses
            if isinstance(use.selector, Var) or use.selector == use.mode
        ]
        durations = [use.duration for use in uses]
        lows = (self._problem.domain(x.index).low if isinstance(x, Var) else x for x in durations)
        may_be_negative = any(isinstance(low, int) and low < 0 for low in lows)
        if may_be_negative or any(map(self._symbolic, resource.scope)):
            return None
        demands = [
            call(Op.MUL, demand, call(Op.EQ, selector, mode)) if selector != mode else demand
            for _, _, demand, selector, mode in uses
        ]
        lists = map(style.terms, ([use.start for use in uses], durations, demands))
        return written_call("cumulative", *lists, style.term(resource.capacity))

    def _plain(self, constraint: Constraint) -> Expr:
        """Return an expression with the same solutions, in the form that a person would choose."""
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
        """Return the same value, with symbols only ever compared and with no overlong chain."""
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


class _NoFormError(Exception):
    """The notation cannot state this variant of a constraint."""


class _ExactStyle(Style):
    def __init__(self, problem: Problem, words: Vocabulary, number: Callable[[Expr], str]) -> None:
        super().__init__(words)
        self._problem, self._number = problem, number

    def joined(self, texts: Iterable[str], separator: str = ", ") -> str:
        return separator.join(texts)

    def unreadable(self, text: str) -> str:
        raise _NoFormError

    def term(self, term: Expr) -> str:
        return self._number(term)

    def items(self, terms: Sequence[Expr], values: Iterable[Expr]) -> Items:
        """Symbols are written as such only if nothing else is among them."""
        problem = self._problem
        codes = {code for domain in problem.domains if domain.symbolic for code in domain}

        def is_symbol(term: Expr) -> bool:
            return problem.domain(term.index).symbolic if isinstance(term, Var) else term in codes

        if codes and all(map(is_symbol, (*terms, *values))) and variables_of(*terms):
            return super().items(terms, ())
        return Items(self.terms(terms), self.term)

    def operand(self, condition: Condition) -> str:
        ranges = condition.ranges or ()
        if len(ranges) > 1 and sum(high - low for low, high in ranges) > _MOST_LISTED:
            raise _NoFormError
        return super().operand(condition)


def _chain(op: Op, operands: Sequence[Expr]) -> Expr:
    if len(operands) <= _LONGEST_CHAIN:
        return call(op, *operands)
    starts = range(0, len(operands), _LONGEST_CHAIN)
    return _chain(op, [call(op, *operands[i : i + _LONGEST_CHAIN]) for i in starts])
