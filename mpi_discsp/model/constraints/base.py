"""What every constraint kind offers: its meaning, its storage, its wording and its decomposition.

`holds` is the definition that solutions are checked against. The agents never call it. They have
compiled code for the primitive kinds, and every other kind is decomposed into those.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Iterable, Sequence
from enum import IntEnum
from typing import ClassVar, Final, Protocol, Self, TypeAlias

from mpi_discsp.errors import InputError
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Expr, Op, Values, Var, call, magnitude
from mpi_discsp.model.expressions.wording import Vocabulary, spell
from mpi_discsp.model.limits import MAX_VALUE

MAX_KINDS: Final = 128  # A kind's number is stored in a signed byte.

DomainOf: TypeAlias = Callable[[int], Domain]
Largest: TypeAlias = Callable[[int], int]  # It gives the greatest absolute value of a variable.


class Kind(IntEnum):
    """The primitive kinds, which are all that a flat problem may hold."""

    NOT_EQUAL = 0
    DIFFERENCE = 1
    DISJUNCTION = 2
    TABLE = 3
    LINEAR = 4
    CLAUSE = 5
    ALL_DIFFERENT = 6
    CUMULATIVE = 7
    EXPRESSION = 9
    FLEXIBLE_CUMULATIVE = 12


class Decomposition(Protocol):
    """Takes the pieces of one constraint. They may mention its variables and its hidden ones."""

    def domain(self, variable: int) -> Domain:
        """Return the domain of one of the constraint's variables, or of a hidden one."""

    def hidden(self, domain: Domain, beside: int) -> Var:
        """Add a hidden variable, which the owner of one of the constraint's variables will own."""

    def add(self, constraint: Constraint) -> None:
        """Add a piece of any kind. One that is not primitive is decomposed in its turn."""

    def require(self, expr: Expr) -> None:
        """Add the simplest pieces that hold just when an expression is true."""

    def require_whole(self, expr: Expr) -> None:
        """Add an expression that no simpler kind could state, without trying to recognise it."""


REGISTERED: Final[dict[int, type[Constraint]]] = {}


class Constraint(ABC):
    """A relation over variables, which are given by index. No variable is twice in a scope."""

    kind: ClassVar[int]  # Files store this number, so it must never change.
    kind_name: ClassVar[str]
    # A divisible constraint keeps binding those of its variables that remain in a subproblem. It
    # overrides `restricted`, and must be primitive.
    divisible: ClassVar[bool] = False
    # A kind that no short expression can state is only ever decomposed. It must not be primitive.
    has_expression: ClassVar[bool] = True

    def __init_subclass__(cls) -> None:
        if not hasattr(cls, "kind"):  # It is only a base for other kinds.
            return
        assert 0 <= cls.kind < MAX_KINDS and cls.kind not in REGISTERED
        assert not cls.divisible or cls.kind in tuple(Kind)
        REGISTERED[cls.kind] = cls

    @property
    @abstractmethod
    def scope(self) -> tuple[int, ...]: ...

    @abstractmethod
    def holds(self, values: Values) -> bool: ...

    @abstractmethod
    def parameters(self) -> Sequence[int]:
        """Return all but the kind and the scope, as integers."""

    @classmethod
    @abstractmethod
    def decode(cls, scope: Sequence[int], parameters: Sequence[int]) -> Self: ...

    @classmethod
    def from_row(cls, scope: Sequence[int], parameters: IntArray) -> Self:
        """Decode a row of the columns. A kind with long rows keeps the array and copies nothing."""
        return cls.decode(scope, parameters.tolist())

    @abstractmethod
    def as_expression(self) -> Expr:
        """Return an expression with the same solutions, for formats that lack this kind."""

    def decompose(self, flat: Decomposition) -> None:
        """State the constraint in simpler ones. Primitive kinds are never asked.

        An assignment of the scope must satisfy the constraint just when some values of the hidden
        variables satisfy all the pieces. The scope should determine those values, since SyncDisBT
        would otherwise try them all.
        """
        flat.require(self.as_expression())

    def translated(self, offsets: Sequence[int]) -> Self | None:
        """Restate it for values from which the offset at each place of the scope is subtracted.

        Return None if the kind cannot say that, and its expression is translated instead. Only
        primitive kinds are asked, and a divisible one must always be able to.
        """
        return None

    def describe(self, words: Vocabulary) -> str:
        return spell(self.as_expression(), words)

    def restricted(self, kept: Container[int]) -> Self | None:
        """Return what remains in a subproblem over the kept variables, if anything does."""
        return self if all(variable in kept for variable in self.scope) else None

    def is_regular(self, domain: DomainOf) -> bool:
        """Say whether it meets what its kind's code assumes. If not, it becomes an expression."""
        return True

    def check_limits(self, largest: Largest) -> None:
        """Raise InputError if it can reach numbers that the agents cannot hold."""
        magnitude(self.as_expression(), largest)

    def check_domains(self, domain: DomainOf) -> None:  # noqa: B027 (most kinds take any domains)
        """Raise InputError if its decomposition would be too large. `check_limits` comes first."""

    @classmethod
    def accepts(cls, parameters: IntArray, largest: Sequence[int]) -> bool:
        """Say whether stored parameters suit a scope whose variables have these magnitudes.

        The file may be damaged, so a kind whose `decode` could be misled must check them first.
        """
        words, places = parameters.tolist(), tuple(range(len(largest)))
        try:
            constraint = cls.decode(places, words)
            if constraint.scope != places or list(constraint.parameters()) != words:
                return False
        except (IndexError, ValueError):
            return False
        constraint.check_limits(largest.__getitem__)
        return True


def check_amounts(amounts: Iterable[int]) -> None:
    if not are_amounts(*amounts):
        raise InputError(
            f"a gap, duration, demand or capacity is beyond ±{MAX_VALUE:,}", "Use a coarser unit"
        )


def are_amounts(*amounts: int) -> bool:
    return max(map(abs, amounts)) <= MAX_VALUE


def share_offset(variables: Iterable[int], domain: DomainOf) -> bool:
    """Say whether lowering shifts all these variables by the same amount."""
    return len({domain(variable).offset for variable in variables}) <= 1


def shifted(variable: int, offset: int) -> Expr:
    """Return the expression variable + offset, as a person would write it."""
    if offset == 0:
        return Var(variable)
    return call(Op.ADD if offset > 0 else Op.SUB, Var(variable), abs(offset))


def listed(variables: Sequence[int], words: Vocabulary, most: int = 8) -> str:
    names = ", ".join(words.name(variable) for variable in variables[:most])
    return f"{names} and {len(variables) - most} more" if len(variables) > most else names
