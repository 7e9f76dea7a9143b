# cython: language_level=3
"""What a token never forgets: the origins that its conflicts have used, and the cliques found.

The origin of a constraint is the pair of its agent plus 1 and its number in that agent's network.
That of a clique is its number, from 1 up. Each agent's copy of the log is a prefix of the token's.

A positive word is a blamed origin. A negative one is minus the length of a clique's record, which
goes on with the clique's origin, its kind and its members. A clique within one agent shows only a
member with the id -1 and that owner.
"""

from __future__ import annotations

from typing import Final

import numpy as np

from mpi_discsp.agent.core.arrays import Reader, Vec
from mpi_discsp.agent.core.containers import IntMap
from mpi_discsp.agent.lcg.analysis import CoreTracker
from mpi_discsp.agent.token.clique import Clique
from mpi_discsp.model.arrays import IntArray

HEAD_WORDS: Final = 3


class FactLog:
    def __init__(self, core: CoreTracker) -> None:
        self._core = core
        self._logged = 0  # So many of the solver's blamed origins are in the log.
        self.words = Vec()
        self.cliques: list[Clique] = []
        self._known_cliques = IntMap()

    def log_new_blame(self) -> None:
        self.words.push_range(self._core.origins, self._logged, self._core.origins.size)
        self._logged = self._core.origins.size

    def words_from(self, offset: int) -> IntArray:
        self.log_new_blame()
        return self.words.window(offset, self.words.size)

    def add_clique(self, clique: Clique) -> None:
        if self._known_cliques.get(clique.origin) < 0:
            self._known_cliques.put(clique.origin, 1)
            self.cliques.append(clique)
            head = [-HEAD_WORDS - clique.members.size, clique.origin, clique.kind]
            self.words.push_array(np.append(head, clique.members))

    def merge(self, facts: Reader) -> None:
        """Append whatever is new among some words of another log."""
        while facts.remaining():
            word = facts.next()
            if word > 0:
                self._core.blame(word)
                self.log_new_blame()
            else:
                origin = facts.next()
                kind = facts.next()
                members = Reader()
                facts.split(-word - HEAD_WORDS, members)
                self.add_clique(Clique.from_words(origin, kind, members.to_array()))

    def merge_array(self, words: IntArray) -> None:
        facts = Reader()
        facts.load(words)
        self.merge(facts)
