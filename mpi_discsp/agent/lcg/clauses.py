# cython: language_level=3
"""Clauses, propagated by two watched literals.

The first two literals of a stored clause are the watched ones. No clause has two literals on one
view, so a watch never moves within the list that is being visited.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.literals import FALSE, TRUE
from mpi_discsp.agent.lcg.records import ClauseArena, WatchLists
from mpi_discsp.agent.lcg.trail import Trail

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit, Origin, VarView
    from mpi_discsp.agent.lcg.records import Watch

# These are the results of visiting a clause.
WATCH_KEPT: Final = 0
WATCH_MOVED: Final = 1
CONFLICT: Final = 2


class ClauseDatabase:
    """A clause is given as a `Vec` of literals, which the database may reorder and then clears."""

    def __init__(self, trail: Trail) -> None:
        self._trail = trail
        self.arena = ClauseArena()
        self.count = 0  # Units are not counted.
        self.units = Vec()
        self._unit_origins = Vec()
        self._watches = WatchLists()

    def add(self, literals: Vec, origin: Origin) -> None:
        """Add a clause that may hold the constants TRUE and FALSE."""
        kept = 0
        for index in range(literals.size):
            if literals.at(index) == TRUE:
                literals.clear()
                return
            if literals.at(index) != FALSE:
                literals.set(kept, literals.at(index))
                kept += 1
        literals.truncate(kept)
        self.attach(literals, origin)

    def attach(self, literals: Vec, origin: Origin) -> int:
        """Add a clause at any level and return it, or -1 for a unit. Nothing is propagated."""
        clause = -1
        if literals.size < 2:
            self.units.push(literals.at(0) if literals.size else FALSE)
            self._unit_origins.push(origin)
        else:
            self._choose_watch(literals, 0)
            self._choose_watch(literals, 1)
            clause = self.arena.add(literals.data, literals.size)
            self.arena.header(clause).origin = origin
            self._watch_first_two(clause)
        literals.clear()
        return clause

    def detach_all(self) -> ClauseArena:
        """Remove every clause but the units, and return the arena that holds them."""
        arena = self.arena
        self.arena = ClauseArena()
        self._watches.clear()
        self.count = 0
        return arena

    def reattach(self, arena: ClauseArena, clause: int) -> int:
        """Put back one of the detached clauses, with the same watches, and return it."""
        old = arena.header(clause)
        moved = self.arena.add(arena.literals(clause), old.size)
        header = self.arena.header(moved)
        header.origin = old.origin
        header.last_used = old.last_used
        header.lbd = old.lbd
        self._watch_first_two(moved)
        return moved

    def merge_views(self, literals: Vec) -> None:
        """Keep only the weakest literal on each view, which leaves the clause's meaning alone."""
        kept = 0
        for index in range(literals.size):
            literal = literals.at(index)
            place = 0
            while place < kept and lit.view(literals.at(place)) != lit.view(literal):
                place += 1
            if place == kept:
                kept += 1
                literals.set(place, literal)
            elif lit.bound(literal) < lit.bound(literals.at(place)):
                literals.set(place, literal)
        literals.truncate(kept)

    def _choose_watch(self, literals: Vec, place: int) -> None:
        """Move to a place a literal that is not false, or else the one that became false last."""
        best = place
        latest = -2
        for index in range(place, literals.size):
            if not self._trail.bounds.is_false(literals.at(index)):
                best = index
                break
            position = self._trail.position_of(lit.negation(literals.at(index)))
            if position > latest:
                latest = position
                best = index
        chosen = literals.at(best)
        literals.set(best, literals.at(place))
        literals.set(place, chosen)

    def _watch_first_two(self, clause: int) -> None:
        literals = self.arena.literals(clause)
        self._watch(literals[0], clause, literals[1])
        self._watch(literals[1], clause, literals[0])
        self.count += 1

    def _watch(self, literal: Lit, clause: int, blocker: Lit) -> None:
        falsifier = lit.negation(literal)
        watch = self._watches.push(lit.view(falsifier))
        watch.threshold = lit.bound(falsifier)
        watch.clause = clause
        watch.blocker = blocker

    def propagate_units(self) -> bool:
        for index in range(self.units.size):
            if not self._trail.infer(self.units.at(index), self._unit_origins.at(index)):
                return False
        return True

    def propagate(self, view: VarView, before: int, after: int) -> bool:
        """Visit the clauses in which the rise of a view's bound has falsified a watched literal."""
        bounds = self._trail.bounds
        watches = self._watches
        count = watches.count(view)
        index = 0
        while index < count:
            watch = watches.at(view, index)
            if before < watch.threshold <= after and not bounds.is_true(watch.blocker):
                result = self._visit(watch, lit.negation(lit.at_least(view, watch.threshold)))
                if result == CONFLICT:
                    return False
                if result == WATCH_MOVED:
                    watches.remove(view, index)
                    count -= 1
                    continue
            index += 1
        assert count == watches.count(view)
        return True

    def _visit(self, watch: Watch, falsified: Lit) -> int:
        """Watch another literal if there is one, and otherwise infer the other watched literal."""
        clause = watch.clause
        literals = self.arena.literals(clause)
        self._trail.checks += 1
        if literals[0] == falsified:
            literals[0] = literals[1]
            literals[1] = falsified
        assert literals[1] == falsified
        other = literals[0]
        if self._trail.bounds.is_true(other):
            watch.blocker = other
            return WATCH_KEPT
        size = self.arena.header(clause).size
        for index in range(2, size):
            literal = literals[index]
            if not self._trail.bounds.is_false(literal):
                literals[1] = literal
                literals[index] = falsified
                self._watch(literal, clause, other)
                return WATCH_MOVED
        for index in range(1, size):
            self._trail.add_reason(lit.negation(literals[index]))
        if not self._trail.push(other, self.arena.header(clause).origin):
            return CONFLICT
        watch.blocker = other
        return WATCH_KEPT
