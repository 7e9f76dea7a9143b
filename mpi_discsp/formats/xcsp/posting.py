"""The problem being read: its identifiers, its constraints' names, and how far it unfolds."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.words import integer, shown
from mpi_discsp.formats.xcsp.limits import MAX_UNFOLDED
from mpi_discsp.formats.xcsp.originals import Originals
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import Constraint
from mpi_discsp.model.constraints.global_base import Global
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Call, Expr, Op, Var
from mpi_discsp.model.recognise import numbered, recognised
from mpi_discsp.model.tables import require_table


class Symbol(int):
    """A symbolic value's code, marked so that it is never taken for a number."""


class Poster:
    def __init__(self, title: str, originals: Originals, file_size: int) -> None:
        self.builder = ProblemBuilder(title)
        self.variables: dict[str, Var] = {}  # The key is the file's identifier.
        self.symbols: dict[str, Symbol] = {}
        self._symbolic: set[int] = set()  # The file itself declares these variables symbolic.
        self._originals = originals
        self._labelled = set(originals.labelled)
        self._owners = {x: agent for agent, owned in originals.owners.items() for x in owned}
        self._allowance = MAX_UNFOLDED + 10 * file_size
        self._constraints: set[str] = set()
        self.name, self._parts = "", 0
        for label in originals.labels:
            self.builder.symbol(label)
        for agent in originals.owners:
            self.builder.agent(agent)

    def spend(self, amount: int) -> None:
        """Count list items or expression nodes that are about to be made.

        The amounts are rough estimates of the work, since they only serve to stop a huge file.
        """
        self._allowance -= amount
        if self._allowance < 0:
            cause = f"the file unfolds to more than {MAX_UNFOLDED:,} list items and operations"
            raise InputError(cause, "State the problem more compactly, or split it")

    def original(self, identifier: str) -> str:
        return self._originals.names.get(identifier, identifier)

    def declare(self, identifier: str, domain: Domain, owner: str | None = None) -> None:
        if identifier in self.variables:
            cause = f"the variable {shown(identifier)} is declared twice"
            raise InputError(cause, "Rename one of them")
        if not identifier or looks_numeric(identifier):
            raise InputError(f"{shown(identifier)} cannot name a variable", "Start with a letter")
        if domain.symbolic:
            self._symbolic.add(len(self.variables))
        elif identifier in self._labelled:
            if domain.low < 0 or domain.high >= len(self._originals.labels):
                cause = f"{shown(identifier)} has a value for which no label is listed"
                raise InputError(cause, "Correct or remove the <?mpi-discsp ...?> line")
            domain = replace(domain, symbolic=True)
        owner = self._owners.get(identifier) if owner is None else owner
        index = self.builder.variable(self.original(identifier), domain, owner)
        self.variables[identifier] = Var(index)

    def symbol(self, word: str) -> Symbol:
        return self.symbols.setdefault(word, Symbol(self.builder.symbol(word)))

    def atom(self, word: str) -> Expr:
        """Return the variable, symbol or number that a word stands for."""
        if (variable := self.variables.get(word)) is not None:
            return variable
        if word in self.symbols:
            return self.symbols[word]
        if looks_numeric(word):
            return integer(word)
        if word in ("false", "true"):
            return int(word == "true")
        remedy = suggestion(word, [*self.symbols, *self.variables], "Declare it")
        raise InputError(f"there is no variable {shown(word)}", remedy)

    def settled(self, term: Expr) -> Expr:
        """Return the value of a numeric variable that has only one; any other term as it is."""
        if not isinstance(term, Var):
            return term
        domain = self.builder.domain(term.index)
        return domain.low if domain.low == domain.high and not domain.symbolic else term

    def claim(self, identifier: str) -> None:
        """Refuse a constraint's identifier that was used before."""
        if identifier in self._constraints:
            cause = f"the constraint {shown(identifier)} is declared twice"
            raise InputError(cause, "Rename one of them")
        if identifier:
            self._constraints.add(identifier)

    def begin(self, identifier: str) -> None:
        """What is added from now on is part of this constraint of the file."""
        self.name, self._parts = self.original(identifier), 0

    def _next_name(self) -> str:
        self._parts += 1
        return numbered(self.name, self._parts)

    def add(self, constraint: Constraint) -> None:
        self.builder.add(constraint, self._next_name())
        if isinstance(constraint, Global):
            self.spend(3 * constraint.decomposed_size(self.builder.domain))

    def require(self, expr: Expr) -> None:
        if self.symbols and self.is_symbolic(expr):
            raise _mixed()
        for constraint in recognised(self.builder, expr):
            self.add(constraint)

    def table(self, scope: Sequence[Var], rows: IntArray, allowed: bool) -> None:
        require_table(self.builder, [x.index for x in scope], rows, allowed, self._next_name())

    def is_symbolic(self, expr: Expr) -> bool:
        """Say whether its value is a symbol, and refuse it if it treats symbols as numbers."""
        if isinstance(expr, Var):
            return expr.index in self._symbolic
        if not isinstance(expr, Call):
            return isinstance(expr, Symbol)
        if expr.op in (Op.EQ, Op.NE):
            self.are_symbolic(expr.operands)
            return False
        if expr.op is Op.IF and not self.is_symbolic(expr.operands[0]):
            return self.are_symbolic(expr.operands[1:])
        self.refuse_symbols(expr.operands)
        return False

    def are_symbolic(self, terms: Iterable[Expr]) -> bool:
        """Say whether they are symbols rather than numbers, and refuse a mixture."""
        kinds = set(map(self.is_symbolic, terms)) if self.symbols else set()
        if len(kinds) > 1:
            raise _mixed()
        return True in kinds

    def refuse_symbols(self, terms: Iterable[Expr]) -> None:
        if self.are_symbolic(terms):
            raise _mixed()


def looks_numeric(word: str) -> bool:
    return word.lstrip("+-").replace(".", "").isdigit()


def _mixed() -> InputError:
    return InputError(
        "a symbolic value is used as a number or compared with one",
        "Only test symbols for being equal or unequal to other symbols",
    )
