"""The two sorts of term in an expression, numbers and symbols, and how they are compared.

A symbol's code is an accident of the order of declaration, so it never takes part in arithmetic.
"""

from __future__ import annotations

import ast
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Final, TypeAlias

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.toml.syntax import as_written
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.domain import Label
from mpi_discsp.model.expressions.tree import Expr, Op, Var, call

RELATIONS: Final[Mapping[type[ast.AST], Op]] = {
    **{ast.Lt: Op.LT, ast.LtE: Op.LE, ast.Gt: Op.GT, ast.GtE: Op.GE},
    **{ast.Eq: Op.EQ, ast.NotEq: Op.NE},
}
# These stand for a whole constraint. `global_notation.py` reads them, and is imported only then.
GLOBAL_FUNCTIONS: Final = (
    *("cardinality", "n_values", "regular", "mdd", "lex", "lex_matrix", "channel", "circuit"),
    *("value_precedence", "bin_loads", "arg_max", "arg_min"),
)


@dataclass(frozen=True)
class Literal:
    """A constant that is not an integer."""

    label: str | float | bool
    node: ast.expr = field(compare=False)  # Messages quote it, since 1e3 would print as 1000.0.


@dataclass(frozen=True)
class Symbolic:
    """A variable whose values are symbols."""

    index: int
    name: str


@dataclass(frozen=True)
class Cases:
    """A choice among terms of which some are symbols. At most one condition holds."""

    cases: tuple[tuple[Expr, Term], ...]


Term: TypeAlias = Expr | Literal | Symbolic | Cases


def value_of(builder: ProblemBuilder, variable: int, name: str, label: Label) -> int:
    """Return the value that stands for a label. Only a number may lie outside the domain."""
    domain = builder.domain(variable)
    if not domain.symbolic:
        if isinstance(label, int) or not domain:
            return int(label) if isinstance(label, int) else 0
        raise InputError(f"{label!r} is not a value of {name!r}", "Give a whole number")
    if (code := builder.symbol(label)) not in domain:
        labels = [str(builder.symbols[value]) for value in domain]
        remedy = suggestion(str(label), labels, f"Choose from {', '.join(labels[:10])}")
        raise InputError(f"{label!r} is not a value of {name!r}", remedy)
    return code


class Sorts:
    def __init__(self, builder: ProblemBuilder) -> None:
        self._builder = builder

    def number(self, term: Term) -> Expr:
        """Return the term as a number. True and false count as 1 and 0."""
        match term:
            case Literal(bool(truth)):
                return int(truth)
            case Literal(float(), node):
                remedy = "Write it in digits alone, or scale the constraint up"
                raise InputError(f"{as_written(node)} is not written as a whole number", remedy)
            case Literal(label):
                raise InputError(f"{label!r} is used as a number", "Compare it with ==, != or in")
            case Symbolic(index, name):
                if not self._is_boolean(term):
                    cause = f"{name!r} takes symbols but is used as a number"
                    raise InputError(cause, "Compare it with ==, != or in")
                return call(Op.EQ, Var(index), self._builder.symbol(True))
            case Cases(cases):
                return selection([(test, self.number(value)) for test, value in cases])
        return term

    def _is_boolean(self, term: Symbolic) -> bool:
        symbols = self._builder.symbols
        return all(isinstance(symbols[code], bool) for code in self._builder.domain(term.index))

    def compare(self, op: Op, left: Term, right: Term) -> Expr:
        if op not in (Op.EQ, Op.NE):
            return call(op, self.number(left), self.number(right))
        match left, right:
            case Cases(), Cases():
                raise InputError("two choices of symbols are compared", "Add a variable for one")
            case (Cases(cases), other) | (other, Cases(cases)):
                parts = (call(Op.AND, test, self.compare(op, term, other)) for test, term in cases)
                return call(Op.OR, *parts)
            case Symbolic(x), Symbolic(y):
                return call(op, Var(x), Var(y))
            case (Symbolic() as variable, other) | (other, Symbolic() as variable):
                return self._with_symbolic(op, variable, other)
            case Literal(a), Literal(b):
                return int((a == b) == (op is Op.EQ))
        return call(op, self.number(left), self.number(right))

    def _with_symbolic(self, op: Op, variable: Symbolic, other: Term) -> Expr:
        builder, x = self._builder, Var(variable.index)
        if self._is_boolean(variable) and not isinstance(other, Literal):
            return call(op, self.number(variable), self.number(other))
        if isinstance(other, Literal | int):
            label = other.label if isinstance(other, Literal) else other
            return call(op, x, value_of(builder, variable.index, variable.name, label))
        labels = [(code, builder.symbols[code]) for code in builder.domain(variable.index)]
        numbers = [(code, label) for code, label in labels if type(label) is int]
        if not numbers:
            cause = f"{variable.name!r} takes symbols but is compared with a number"
            raise InputError(cause, "Compare it with one of its values, in quotes")
        number = self.number(other)
        matches = (call(Op.AND, call(Op.EQ, x, c), call(Op.EQ, number, n)) for c, n in numbers)
        equal = call(Op.OR, *matches)
        has_value = call(Op.EQ, number, number)
        return equal if op is Op.EQ else call(Op.AND, has_value, call(Op.NOT, equal))


def selection(cases: list[tuple[Expr, Expr]]) -> Expr:
    """Return the number whose condition holds.

    If none holds it has no value, like a division by zero.
    """
    total = call(Op.ADD, *(call(Op.IF, test, value, 0) for test, value in cases))
    return call(Op.DIV, total, call(Op.OR, *(test for test, _ in cases)))
