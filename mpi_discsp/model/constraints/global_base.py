"""The base of the global constraints: records whose fields are terms, numbers and lists of those.

Their scope, storage and limits follow from the annotations of the fields. A *term* is any
expression. If one of a constraint's terms has no value, the constraint does not hold.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Self, TypeAlias, cast

from mpi_discsp.errors import InputError
from mpi_discsp.model.constraints.all_different import AllDifferent
from mpi_discsp.model.constraints.base import Constraint, Decomposition, DomainOf, Largest
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.ranges import range_of
from mpi_discsp.model.expressions.records import Change, Cursor, codec_for
from mpi_discsp.model.expressions.style import Style
from mpi_discsp.model.expressions.tree import (
    Call,
    Expr,
    Op,
    Values,
    Var,
    call,
    evaluate,
    magnitude,
    variables_of,
)
from mpi_discsp.model.expressions.wording import Vocabulary
from mpi_discsp.model.limits import MAX_DECOMPOSED, MAX_INTERMEDIATE, MAX_SPAN, MAX_VALUE

Terms: TypeAlias = tuple[Expr, ...]
Numbers: TypeAlias = tuple[int, ...]


class Global(Constraint):
    """A subclass is a frozen dataclass, whose `__post_init__` refuses fields that do not fit."""

    has_expression = False

    @abstractmethod
    def holds_for_numbers(self) -> bool:
        """Say whether it holds, given that all its terms are numbers."""

    def decompose_leaves(self, flat: Decomposition) -> None:
        """Do what `decompose` does, given that each term is a number or a variable."""
        flat.require(self.as_expression())

    @abstractmethod
    def spelling(self, style: Style) -> str:
        """Return its text in the notation of the TOML format."""

    def with_terms(self, change: Change) -> Self:
        return cast("Self", codec_for(type(self)).changed(self, change))

    @cached_property
    def terms(self) -> Terms:
        found: list[Expr] = []

        def note(term: Expr) -> Expr:
            found.append(term)
            return term

        self.with_terms(note)
        return tuple(found)

    @cached_property
    def scope(self) -> tuple[int, ...]:
        return variables_of(*self.terms)

    def holds(self, values: Values) -> bool:
        try:
            ground = self.with_terms(lambda term: evaluate(term, values))
        except ZeroDivisionError:
            return False
        return ground.holds_for_numbers()

    def parameters(self) -> Sequence[int]:
        return self._words

    @cached_property
    def _words(self) -> list[int]:
        words: list[int] = []
        codec_for(type(self)).write(self, {x: i for i, x in enumerate(self.scope)}, words)
        return words

    @classmethod
    def decode(cls, scope: Sequence[int], parameters: Sequence[int]) -> Self:
        return cast("Self", codec_for(cls).read(Cursor(parameters, scope)))

    def as_expression(self) -> Expr:
        """Without `has_expression`, only a constraint on no variable can be asked."""
        assert not self.scope
        return int(self.holds(()))

    def decompose(self, flat: Decomposition) -> None:
        """Each term with an operator gets a hidden variable."""
        named: dict[Expr, Expr] = {}

        def leaf(term: Expr) -> Expr:
            if isinstance(term, Call) and term not in named:
                domain = Domain.between(*range_of(term, flat.domain))
                named[term] = flat.hidden(domain, (*variables_of(term), self.scope[0])[0])
                flat.require(call(Op.EQ, named[term], term))
            return named[term] if isinstance(term, Call) else term

        self.with_terms(leaf).decompose_leaves(flat)

    def describe(self, words: Vocabulary) -> str:
        return self.spelling(Style(words))

    def check_limits(self, largest: Largest) -> None:
        magnitude(max(map(abs, self.parameters())), largest)
        for term in self.terms:
            magnitude(term, largest)
        if self.has_expression:
            magnitude(self.as_expression(), largest)

    def check_domains(self, domain: DomainOf) -> None:
        for low, high in (range_of(term, domain) for term in self.terms if isinstance(term, Call)):
            if high - low > MAX_SPAN:
                raise InputError(
                    f"a term of {self.kind_name} takes values that are over {MAX_SPAN:,} apart",
                    "Give it a variable of its own, or scale it down",
                )
        if (size := self.decomposed_size(domain)) > MAX_DECOMPOSED:
            raise InputError(
                f"this {self.kind_name} constraint unfolds to {size:,} tests, and the limit is "
                f"{MAX_DECOMPOSED:,}",
                "Split it, or narrow the domains",
            )

    def decomposed_size(self, domain: DomainOf) -> int:
        """Estimate how many tests its pieces make, if that can be far more than it has terms."""
        return 0

    def where_defined(self, expr: Expr) -> Expr:
        """Return an expression that is false besides wherever one of the terms has no value."""
        tests = [call(Op.EQ, term, term) for term in self.terms if isinstance(term, Call)]
        return call(Op.AND, *tests, expr) if tests else expr

    def hidden_beside(self, flat: Decomposition, domain: Domain, term: Expr) -> Var:
        """Add a hidden variable for the owner of a term, or of the scope if that is a number."""
        return flat.hidden(domain, term.index if isinstance(term, Var) else self.scope[0])

    def require_positions(self, flat: Decomposition, items: Terms, first: int, count: int) -> None:
        """Let leaves take different positions in a list of so many, counted from `first`."""
        for item in items:
            require_within(flat, item, first, first + count - 1)
        if len(set(items)) < len(items):
            flat.require(0)
        elif len(variables := variables_of(*items)) > 1:
            flat.add(AllDifferent(variables))
        for number in (item for item in items if isinstance(item, int)):
            for item in items:
                if isinstance(item, Var) and number in flat.domain(item.index):
                    flat.require(call(Op.NE, item, number))


def numbers(terms: Terms) -> Numbers:
    """Return the terms of a constraint in which they are all numbers."""
    return cast("Numbers", terms)


def values_of(term: Expr, domain: DomainOf) -> Domain:
    """Return a domain with all the values that a term can take."""
    if isinstance(term, Var):
        return domain(term.index)
    return Domain.between(*range_of(term, domain))


def tests_for(flat: Decomposition, items: Terms, value: Expr) -> list[Expr]:
    """Return a test for each leaf that it equals a leaf, which is 0 where it plainly cannot."""

    def test(item: Expr) -> Expr:
        if isinstance(value, int) and value not in values_of(item, flat.domain):
            return 0
        return call(Op.EQ, item, value)

    return [*map(test, items)]


def require_within(flat: Decomposition, leaf: Expr, low: int, high: int) -> None:
    domain = values_of(leaf, flat.domain)
    if domain.low < low:
        flat.require(call(Op.GE, leaf, low))
    if domain.high > high:
        flat.require(call(Op.LE, leaf, high))


def require_equal_lengths(what: str, *lists: Sequence[object]) -> None:
    if len(set(map(len, lists))) > 1:
        lengths = " and ".join(f"{len(items):,}" for items in lists)
        raise InputError(f"{what} differ in number: {lengths}", "Give one for each")


def check_first(*firsts: int) -> None:
    if max(map(abs, firsts)) > MAX_VALUE:
        raise InputError(f"a list starts at an index beyond ±{MAX_VALUE:,}", "Count from 0 or 1")


def check_total(amounts: Numbers) -> None:
    if sum(map(abs, amounts)) > MAX_INTERMEDIATE:
        raise InputError(f"the sizes add up to more than {MAX_INTERMEDIATE:.0e}", "Scale them down")
