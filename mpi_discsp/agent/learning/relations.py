# cython: language_level=3
"""Turns linear comparisons and value tests into the cheapest means of propagating them."""

from __future__ import annotations

from mpi_discsp.agent.core.codes import EQ, FAR, LE
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.learning.catalog import Catalog
from mpi_discsp.agent.learning.clauses import Clauses
from mpi_discsp.agent.learning.engine import Engine
from mpi_discsp.agent.learning.layout import FALSE, TRUE
from mpi_discsp.agent.learning.propagators import Sum
from mpi_discsp.agent.learning.trail import Trail


class Relations:
    """A relation is enforced under a condition: a literal that implies it, perhaps TRUE.

    A sum is a list of sides and positive factors, with no variable twice.
    """

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.network: Network = self.engine.network
        self.catalog: Catalog = self.engine.catalog
        self.clauses: Clauses = self.engine.clauses
        self.trail: Trail = self.engine.trail
        self.constraint = -1  # the one being encoded
        self.origin = 0

    def turn_to(self, c: int) -> None:
        self.constraint = c
        self.origin = self.engine.values.first_origin + c

    def at_least(self, side: int, bound: int) -> int:
        """The literal, or a constant if the domain settles it."""
        literal = self.trail.at_least(side, bound)
        return (
            TRUE
            if self.trail.is_true(literal)
            else FALSE
            if self.trail.is_false(literal)
            else literal
        )

    def imply(self, condition: int, literal: int) -> None:
        self.clauses.draft.push(self.trail.negation(condition))
        self.clauses.draft.push(literal)
        self.clauses.merge_sides()
        self.clauses.add(self.origin)

    def imply_equal(self, condition: int, x: int, value: int) -> None:
        if self.catalog.can_list(x):
            self.imply(condition, self.catalog.equals(x, value))
        else:
            self.imply(condition, self.at_least(self.catalog.side(x), value))
            self.imply(condition, self.at_least(self.catalog.side(x) + 1, -value))

    def draft_differs(self, x: int, value: int) -> None:
        """Add x != value to the clause being written."""
        if self.catalog.can_list(x):
            literal = self.trail.negation(self.catalog.equals(x, value))
            self.clauses.draft.push(literal)
        else:
            self.clauses.draft.push(self.at_least(self.catalog.side(x), value + 1))
            self.clauses.draft.push(self.at_least(self.catalog.side(x) + 1, 1 - value))

    def keep_apart(self, x: int, y: int, x_gap: int, y_gap: int) -> None:
        """x + x_gap <= y or y + y_gap <= x, with a Boolean for which comes first."""
        catalog = self.catalog
        lead = catalog.assignment[y] - catalog.assignment[x]
        x_first = catalog.auxiliary(self.constraint, lead - x_gap >= -lead - y_gap)
        y_first = self.trail.negation(x_first)
        self.engine.arcs.add(x_first, catalog.side(x), x_gap, catalog.side(y), self.origin)
        self.engine.arcs.add(y_first, catalog.side(y), y_gap, catalog.side(x), self.origin)

    def add_term(self, terms: Vec, side: int, factor: int) -> None:
        """Add to a sum that may have the variable already. `tidy` merges them."""
        terms.push((side >> 1) * 2)
        terms.push(-factor if side & 1 else factor)

    def tidy(self, terms: Vec) -> Vec:
        factors: dict[int, int] = {}
        for at in range(0, terms.size, 2):
            factors[terms.data[at]] = factors.get(terms.data[at], 0) + terms.data[at + 1]
        tidied = Vec()
        for side, factor in factors.items():
            if factor:
                tidied.push(side + (factor < 0))
                tidied.push(abs(factor))
        return tidied

    def compare(self, condition: int, terms: Vec, relation: int, constant: int) -> None:
        """The relation is LE, EQ or NE."""
        if relation == LE:
            self._limit(condition, terms, 0, constant)
        elif relation == EQ:
            self._limit(condition, terms, 0, constant)
            self._limit(condition, terms, 1, -constant)
        else:
            below = self.catalog.auxiliary(self.constraint, True)
            above = self.trail.negation(below)
            if condition != TRUE:
                above = self.catalog.auxiliary(self.constraint, False)
                self.clauses.draft.push(self.trail.negation(condition))
                self.clauses.add_pair(below, above, self.origin)
            self._limit(below, terms, 0, constant - 1)
            self._limit(above, terms, 1, -constant - 1)

    def _limit(self, condition: int, terms: Vec, flip: int, limit: int) -> None:
        """The sum, or with `flip` its negative, is at most the limit."""
        words = terms.data
        for at in range(0, terms.size, 2):
            if 2 <= words[at] < 2 * self.network.variables + 2:
                self.catalog.side((words[at] >> 1) - 1)
        if terms.size == 0:
            self.imply(condition, TRUE if limit >= 0 else FALSE)
        elif terms.size == 2:
            self.imply(condition, self.at_least(words[0] ^ flip ^ 1, -(limit // words[1])))
        elif terms.size == 4 and words[1] == words[3]:
            gap = max(-FAR, min(-(limit // words[1]), FAR))
            self.engine.arcs.add(condition, words[0] ^ flip, gap, words[2] ^ flip ^ 1, self.origin)
        else:
            flipped = terms.to_array()
            flipped[::2] ^= flip
            propagator = Sum(self.trail, condition, self.origin, flipped, limit)
            number = self.engine.install(propagator, self.constraint)
            for at in range(0, terms.size, 2):
                self.engine.wake_on(words[at] ^ flip, number)
