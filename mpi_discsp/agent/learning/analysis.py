# cython: language_level=3
"""Conflict analysis: the first-UIP nogood, minimised, and the blame for all that it rests on."""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core.codes import LOW, WORD
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.agent.learning.clauses import Nogoods
from mpi_discsp.agent.learning.layout import (
    DECISION,
    ENTRY,
    LEVEL,
    LITERAL,
    NOGOOD,
    ORIGIN,
    SETTLED_DECISION,
    START,
    STOP,
)
from mpi_discsp.agent.learning.ledger import Ledger
from mpi_discsp.agent.learning.trail import Trail

UNNEEDED: Final = -(2**40)
DEEPEST: Final = 40  # reasons followed to show that a literal is redundant
# What is known of an entry. BLAMED lasts, and is for those of level 0.
UNSEEN: Final = 0
REDUNDANT: Final = 1
ESSENTIAL: Final = 2
BLAMED: Final = 3


class Analysis:
    def __init__(self, trail: Trail, nogoods: Nogoods, ledger: Ledger) -> None:
        self._trail = trail
        self._nogoods = nogoods
        self._ledger = ledger
        self.nogood = Vec()  # literals that cannot all be true; the first is the UIP
        self.met = Vec()  # the literals that were resolved away
        self.level = 0  # to jump back to
        self.glue = 0
        self._needs = Vec()  # by position: the bound that the nogood needs of the entry
        self._marks = Vec()
        self._touched = Vec()
        self._lower = Vec()  # positions below the conflict's level
        self._stack = Vec()
        self._stamps = Vec()  # by side, and by level
        self._level_stamps = Vec()
        self._stamp = 0
        self._open = 0  # needed entries at the conflict's level
        self._conflict_level = 0
        self._now = 0

    def analyse(self, now: int) -> bool:
        """Explain the trail's conflict. False if it rests on no decision: the problem is
        refuted."""
        trail = self._trail
        self._prepare(now)
        self._credit(trail.conflict_origin)
        latest = -1
        for at in range(trail.pending, trail.reasons.size):
            latest = max(latest, self._source(trail.reasons.data[at], 0))
        self._conflict_level = trail.field(latest, LEVEL) if latest >= 0 else 0
        for at in range(trail.pending, trail.reasons.size):
            self._need(trail.reasons.data[at], 0)
        if self._conflict_level == 0:
            return False
        self._write_nogood(self._resolve(latest))
        while self._touched.size:
            position = self._touched.pop()
            self._needs.data[position] = UNNEEDED
            self._marks.data[position] = UNSEEN
        return True

    def _prepare(self, now: int) -> None:
        trail = self._trail
        self._now = now
        self._stamp += 1
        self._needs.fill(max(0, trail.size - self._needs.size), UNNEEDED)
        self._marks.fill(max(0, trail.size - self._marks.size), UNSEEN)
        self._stamps.fill(trail.bounds.size - self._stamps.size, 0)
        self._level_stamps.fill(max(0, trail.decisions.size + 1 - self._level_stamps.size), 0)
        self._lower.size = 0
        self.met.size = 0
        self._open = 0

    def _bound(self, antecedent: int, lift: int) -> int:
        bound = self._trail.entries.data[(antecedent >> 32) * ENTRY + LITERAL] >> 32
        return bound - ((antecedent & LOW) >> 1) - (lift if antecedent & 1 else 0)

    def _source(self, antecedent: int, lift: int) -> int:
        return self._trail.earliest(antecedent >> 32, self._bound(antecedent, lift))

    def _need(self, antecedent: int, lift: int) -> None:
        bound = self._bound(antecedent, lift)
        position = self._trail.earliest(antecedent >> 32, bound)
        if position < 0:
            return
        level = self._trail.entries.data[position * ENTRY + LEVEL]
        if level == 0:
            self._blame_root(position)
            return
        if self._needs.data[position] == UNNEEDED:
            self._touched.push(position)
            if level == self._conflict_level:
                self._open += 1
            else:
                self._lower.push(position)
                self._level_stamps.data[level] = self._stamp
        self._needs.data[position] = max(self._needs.data[position], bound)

    def _resolve(self, position: int) -> int:
        """Replace the latest needed entries by their reasons, and return the UIP."""
        entries = self._trail.entries.data
        while self._needs.data[position] == UNNEEDED or self._open > 1:
            if self._needs.data[position] != UNNEEDED:
                at = position * ENTRY
                self._open -= 1
                self._credit(entries[at + ORIGIN])
                self.met.push(self._needed(position))
                lift = (entries[at + LITERAL] >> 32) - self._needs.data[position]
                for item in range(entries[at + START], entries[at + STOP]):
                    self._need(self._trail.reasons.data[item], lift)
            position -= 1
        return position

    def _needed(self, position: int) -> int:
        side = self._trail.entries.data[position * ENTRY + LITERAL] & LOW
        return self._needs.data[position] * WORD + side

    def _write_nogood(self, uip: int) -> None:
        """The latest entries come first, so that of two literals on one side the stronger stays."""
        self.nogood.size = 0
        self.level = 0
        self.glue = 1
        self._keep(uip)
        self._lower.sort()
        last_level = -1
        for at in range(self._lower.size - 1, -1, -1):
            position = self._lower.data[at]
            if self._is_redundant(position, 0):
                self.met.push(self._needed(position))
            elif self._keep(position) and self._trail.field(position, LEVEL) != last_level:
                last_level = self._trail.field(position, LEVEL)
                self.level = max(self.level, last_level)
                self.glue += 1

    def _keep(self, position: int) -> bool:
        literal = self._needed(position)
        if self._stamps.data[literal & LOW] == self._stamp:
            return False
        self._stamps.data[literal & LOW] = self._stamp
        self.nogood.push(literal)
        return True

    def _is_redundant(self, position: int, depth: int) -> bool:
        """Whether the entry follows from earlier ones that the nogood needs."""
        if self._marks.data[position] != UNSEEN:
            return self._marks.data[position] == REDUNDANT
        entries = self._trail.entries.data
        at = position * ENTRY
        origin = entries[at + ORIGIN]
        redundant = origin != DECISION and origin != SETTLED_DECISION and depth < DEEPEST
        item = entries[at + START]
        while redundant and item < entries[at + STOP]:
            redundant = self._is_covered(self._trail.reasons.data[item], depth)
            item += 1
        if redundant:
            self._credit(origin)
        self._marks.data[position] = REDUNDANT if redundant else ESSENTIAL
        self._touched.push(position)
        return redundant

    def _is_covered(self, antecedent: int, depth: int) -> bool:
        bound = self._bound(antecedent, 0)
        position = self._trail.earliest(antecedent >> 32, bound)
        if position < 0 or self._needs.data[position] >= bound:
            return True
        level = self._trail.entries.data[position * ENTRY + LEVEL]
        if level == 0:
            self._blame_root(position)
            return True
        return self._level_stamps.data[level] == self._stamp and self._is_redundant(
            position, depth + 1
        )

    def _credit(self, origin: int) -> None:
        if origin > 0:
            self._ledger.blame(origin)
        elif origin <= NOGOOD:
            self._nogoods.credit(origin, self._now)

    def _blame_root(self, position: int) -> None:
        if self._marks.data[position] == BLAMED:
            return
        self._stack.push(position)
        while self._stack.size:
            position = self._stack.pop()
            if position >= 0 and self._marks.data[position] != BLAMED:
                self._marks.data[position] = BLAMED
                self._credit(self._trail.field(position, ORIGIN))
                for item in range(
                    self._trail.field(position, START), self._trail.field(position, STOP)
                ):
                    self._stack.push(self._source(self._trail.reasons.data[item], 0))
