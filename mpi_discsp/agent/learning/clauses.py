# cython: language_level=3
"""Clauses with two watched literals: those that encode constraints, and the nogoods."""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core.codes import LOW, WORD
from mpi_discsp.agent.core.containers import IntMap, Vec
from mpi_discsp.agent.learning.layout import FALSE, TRUE
from mpi_discsp.agent.learning.lists import Lists
from mpi_discsp.agent.learning.trail import Trail

# A stored clause. The first two of its literals are watched.
SIZE: Final = 0
SOURCE: Final = 1  # its origin
WORTH: Final = 2  # of a nogood: its worth * 64 + its glue, the number of levels that it spanned
FIRST: Final = 3


class Clauses:
    """To add one: push its literals onto `draft`, then call `add` or `adopt`."""

    def __init__(self, trail: Trail) -> None:
        self.trail = trail
        self.draft = Vec()
        self.store = Vec()
        self.units = Vec()  # literal, origin
        self.count = 0
        self.watches = Lists()  # by side: the bound that falsifies * WORD + clause, another literal

    def add(self, origin: int) -> None:
        """Add a clause that is known before the search begins."""
        draft = self.draft
        kept = 0
        for at in range(draft.size):
            if draft.data[at] == TRUE:
                draft.size = 0
                return
            if draft.data[at] != FALSE:
                draft.data[kept] = draft.data[at]
                kept += 1
        draft.size = kept
        self.adopt(origin, 0)

    def add_pair(self, first: int, second: int, origin: int) -> None:
        self.draft.push(first)
        self.draft.push(second)
        self.add(origin)

    def adopt(self, origin: int, worth: int) -> int:
        """Add a clause at any time. Returns its place, or -1 for a unit."""
        draft = self.draft
        if draft.size < 2:
            self.units.push(draft.data[0] if draft.size else FALSE)
            self.units.push(origin)
            draft.size = 0
            return -1
        self._bring_forward(0)
        self._bring_forward(1)
        clause = self.store.size
        self.store.push(draft.size)
        self.store.push(origin)
        self.store.push(worth)
        self.store.extend(draft.data, 0, draft.size)
        self.count += 1
        self.watch_both(clause)
        draft.size = 0
        return clause

    def _bring_forward(self, place: int) -> None:
        """Watch a literal that is not false, or else the one that became false last."""
        trail = self.trail
        literals = self.draft.data
        best = place
        latest = -2
        for at in range(place, self.draft.size):
            if not trail.is_false(literals[at]):
                best = at
                break
            top = trail.tops.data[(literals[at] & LOW) ^ 1]
            position = trail.earliest(top, 1 - (literals[at] >> 32))
            if position > latest:
                latest = position
                best = at
        literals[place], literals[best] = literals[best], literals[place]

    def watch_both(self, clause: int) -> None:
        literals = self.store.data
        self._watch(literals[clause + FIRST], clause, literals[clause + FIRST + 1])
        self._watch(literals[clause + FIRST + 1], clause, literals[clause + FIRST])

    def _watch(self, literal: int, clause: int, other: int) -> None:
        self.watches.add((literal & LOW) ^ 1, (1 - (literal >> 32)) * WORD + clause, other)

    def post_units(self) -> bool:
        for at in range(0, self.units.size, 2):
            if not self.trail.post(self.units.data[at], self.units.data[at + 1]):
                return False
        return True

    def propagate(self, side: int, before: int, after: int) -> bool:
        """Visit the clauses in which a rise of a side's bound has falsified a watch."""
        if side >= self.watches.count:
            return True
        bounds = self.trail.bounds.data
        pool = self.watches.pool.data
        at = self.watches.heads.data[3 * side]
        stop = self.watches.heads.data[3 * side + 1]
        while at < stop:
            threshold = pool[at] >> 32
            other = pool[at + 1]
            if before < threshold <= after and bounds[other & LOW] < other >> 32:
                watched = self._visit(pool[at] & LOW, (1 - threshold) * WORD + (side ^ 1))
                if watched == FALSE:
                    return False
                pool = self.watches.pool.data
                if watched == TRUE:
                    stop -= 2
                    pool[at] = pool[stop]
                    pool[at + 1] = pool[stop + 1]
                    self.watches.heads.data[3 * side + 1] = stop
                    continue
                pool[at + 1] = watched
            at += 2
        return True

    def _visit(self, clause: int, falsified: int) -> int:
        """TRUE if the watch has moved, FALSE on a conflict, and else the clause's true literal.

        No clause has two literals on one side, so a watch never moves within one list.
        """
        trail = self.trail
        bounds = trail.bounds.data
        store = self.store.data
        first = clause + FIRST
        trail.checks += 1
        if store[first] == falsified:
            store[first] = store[first + 1]
            store[first + 1] = falsified
        other = store[first]
        if bounds[other & LOW] >= other >> 32:
            return other
        stop = first + store[clause + SIZE]
        for at in range(first + 2, stop):
            literal = store[at]
            if bounds[(literal & LOW) ^ 1] + (literal >> 32) <= 0:
                store[first + 1] = literal
                store[at] = falsified
                self._watch(literal, clause, other)
                return TRUE
        for at in range(first + 1, stop):
            trail.because((store[at] & LOW) ^ 1, 1 - (store[at] >> 32), False)
        return other if trail.append(other, store[clause + SOURCE]) else FALSE

    def merge_sides(self) -> None:
        """Keep only the weakest of the draft's literals on each side."""
        draft = self.draft
        kept = 0
        for at in range(draft.size):
            place = 0
            while place < kept and (draft.data[place] ^ draft.data[at]) & LOW:
                place += 1
            if place == kept:
                kept += 1
                draft.data[place] = draft.data[at]
            draft.data[place] = min(draft.data[place], draft.data[at])
        draft.size = kept


FEWEST_KEPT: Final = 3000
MOST_KEPT: Final = 20_000
MOST_WORDS: Final = 2**22
GLUE_WORTH: Final = 256  # each decision level in a nogood counts as this many conflicts of age


class Nogoods:
    """A bounded store. A nogood is worth more the fewer levels it spans and the later it was of
    use."""

    def __init__(self, trail: Trail) -> None:
        self.clauses = Clauses(trail)
        self._places = IntMap()  # by origin
        self._limit = FEWEST_KEPT
        self._worths = Vec()

    def add(self, origin: int, glue: int, now: int) -> None:
        glue = min(glue, 63)
        clause = self.clauses.adopt(origin, (now - GLUE_WORTH * glue) * 64 + glue)
        if clause >= 0:
            self._places.put(origin, clause)
        if self.clauses.count > self._limit or self.clauses.store.size > MOST_WORDS:
            self._forget_half()

    def credit(self, origin: int, now: int) -> None:
        clause = self._places.get(origin)
        if clause >= 0:
            glue = self.clauses.store.data[clause + WORTH] & 63
            self.clauses.store.data[clause + WORTH] = (now - GLUE_WORTH * glue) * 64 + glue

    def after(self, clause: int) -> int:
        return clause + FIRST + self.clauses.store.data[clause + SIZE]

    def first_literal(self, clause: int) -> int:
        return clause + FIRST

    def glue(self, clause: int) -> int:
        return self.clauses.store.data[clause + WORTH] & 63

    def _forget_half(self) -> None:
        clauses = self.clauses
        store = clauses.store.data
        self._worths.size = 0
        clause = 0
        while clause < clauses.store.size:
            self._worths.push(store[clause + WORTH])
            clause = self.after(clause)
        self._worths.sort()
        median = self._worths.data[self._worths.size // 2]
        self._places = IntMap()
        clauses.watches.clear()
        clauses.count = 0
        kept = 0
        clause = 0
        while clause < clauses.store.size:
            following = self.after(clause)
            if store[clause + WORTH] > median:
                for at in range(clause, following):
                    store[kept + at - clause] = store[at]
                self._places.put(store[kept + SOURCE], kept)
                clauses.watch_both(kept)
                clauses.count += 1
                kept += following - clause
            clause = following
        clauses.store.size = kept
        self._limit = min(self._limit + self._limit // 16, MOST_KEPT)
