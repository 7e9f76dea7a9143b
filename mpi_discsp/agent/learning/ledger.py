# cython: language_level=3
"""What a token never forgets: the constraints that its refutation has used, and its cliques.

Each agent's copy is a prefix of the token's. A positive word is an origin that has been blamed. A
negative one is the length of a clique's record: that, its origin, its kind, and for each member the
variable, its owner and its length. A clique within one agent shows only that owner.
"""

from __future__ import annotations

from mpi_discsp.agent.core.arena import Arena, Longs
from mpi_discsp.agent.core.containers import IntMap, Vec
from mpi_discsp.model.arrays import IntArray


class Ledger:
    def __init__(self) -> None:
        self.words = Vec()
        self.cliques = Vec()  # where each record starts
        self.blamed = Vec()
        self._blamed = IntMap()
        self._recorded = IntMap()

    def blame(self, origin: int) -> None:
        if self._blamed.get(origin) < 0:
            self._blamed.put(origin, 1)
            self.words.push(origin)
            self.blamed.push(origin)

    def take(self, words: Longs, at: int, stop: int) -> None:
        """Append what is new among some words of another ledger."""
        while at < stop:
            if words[at] > 0:
                self.blame(words[at])
                at += 1
                continue
            if self._recorded.get(words[at + 1]) < 0:
                self._recorded.put(words[at + 1], 1)
                self.cliques.push(self.words.size)
                self.words.extend(words, at, at - words[at])
            at -= words[at]

    def take_array(self, words: IntArray) -> None:
        arena = Arena()
        self.take(arena.longs(words), 0, len(words))
