# cython: language_level=3
"""The learned clauses, in a store that is bounded by forgetting the less useful half.

A nogood is stored as the clause that it implies. It scores higher the lower its LBD (literal block
distance, as in Glucose) and the later it took part in a conflict.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.containers import IntMap
from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.lcg.clauses import ClauseDatabase
from mpi_discsp.agent.lcg.literals import FIRST_NOGOOD
from mpi_discsp.agent.lcg.trail import Trail

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Origin
    from mpi_discsp.agent.lcg.records import ClauseHeader

MAX_LBD: Final = 63
CONFLICTS_PER_LEVEL: Final = 256  # One more level in a nogood costs as much as this much age.


class NogoodStore:
    def __init__(self, trail: Trail, tuning: Tuning) -> None:
        self.clauses = ClauseDatabase(trail)
        self._by_origin = IntMap()
        self._limit: int = tuning.min_nogoods
        self._max_limit: int = tuning.max_nogoods
        self._max_words: int = tuning.max_nogood_words

    def add(self, literals: Vec, serial: int, lbd: int) -> None:
        """Store a clause under the serial number of the conflict that gave it."""
        clause = self.clauses.attach(literals, FIRST_NOGOOD - serial)
        if clause >= 0:
            header = self.clauses.arena.header(clause)
            header.lbd = min(lbd, MAX_LBD)
            header.last_used = serial
            self._by_origin.put(header.origin, clause)
        if self.clauses.count > self._limit or self.clauses.arena.words.size > self._max_words:
            self._reduce_nogoods()

    def mark_used(self, origin: Origin, serial: int) -> None:
        """Note that a nogood has served in a conflict. It may have been forgotten by now."""
        clause = self._by_origin.get(origin)
        if clause >= 0:
            self.clauses.arena.header(clause).last_used = serial

    def _score(self, header: ClauseHeader) -> int:
        """The LBD is added once more, to break ties."""
        return (header.last_used - CONFLICTS_PER_LEVEL * header.lbd) * (MAX_LBD + 1) + header.lbd

    def _reduce_nogoods(self) -> None:
        """Any nogood may go, even one that is a reason, because reasons are spelt out."""
        arena = self.clauses.detach_all()
        scores = Vec()
        clause = 0
        while clause < arena.words.size:
            scores.push(self._score(arena.header(clause)))
            clause = arena.after(clause)
        scores.sort()
        median = scores.at(scores.size // 2)
        self._by_origin = IntMap()
        self.clauses.arena.words.reserve(arena.words.size)
        clause = 0
        while clause < arena.words.size:
            header = arena.header(clause)
            if self._score(header) > median:
                self._by_origin.put(header.origin, self.clauses.reattach(arena, clause))
            clause = arena.after(clause)
        self._limit = min(self._limit + self._limit // 16, self._max_limit)
