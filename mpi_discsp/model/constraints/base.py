"""What every constraint kind offers.

`holds` is the definition that solutions are checked against. The agents never call it: they have
compiled code of their own for each kind.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Container, Sequence
from enum import IntEnum
from typing import ClassVar, Self

from mpi_discsp.model.expressions.tree import Expr, Op, Values, Var, call
from mpi_discsp.model.expressions.wording import Vocabulary, spell


class Kind(IntEnum):
    """The numbers are stored in files."""

    NOT_EQUAL = 0
    DIFFERENCE = 1
    DISJUNCTION = 2
    TABLE = 3
    LINEAR = 4
    CLAUSE = 5
    ALL_DIFFERENT = 6
    CUMULATIVE = 7
    ELEMENT = 8
    EXPRESSION = 9


class Constraint(ABC):
    """A relation over variables, given by index. No variable is twice in a scope."""

    kind: ClassVar[Kind]

    @property
    @abstractmethod
    def scope(self) -> tuple[int, ...]: ...

    @abstractmethod
    def holds(self, values: Values) -> bool: ...

    @abstractmethod
    def parameters(self) -> Sequence[int]:
        """All but the kind and the scope, as integers."""

    @classmethod
    @abstractmethod
    def decode(cls, scope: Sequence[int], parameters: Sequence[int]) -> Self: ...

    @abstractmethod
    def as_expression(self) -> Expr:
        """An expression with the same solutions."""

    def describe(self, words: Vocabulary) -> str:
        return spell(self.as_expression(), words)

    def restricted(self, kept: Container[int]) -> Self | None:
        """What remains in a subproblem over the kept variables, if anything."""
        return self if all(variable in kept for variable in self.scope) else None


def shifted(variable: int, offset: int) -> Expr:
    """The expression variable + offset, as a person would write it."""
    if offset == 0:
        return Var(variable)
    return call(Op.ADD if offset > 0 else Op.SUB, Var(variable), abs(offset))


def listed(variables: Sequence[int], words: Vocabulary, most: int = 8) -> str:
    names = [words.name(variable) for variable in variables[:most]]
    return ", ".join(names) + (
        f" and {len(variables) - most} more" if len(variables) > most else ""
    )
