# cython: language_level=3
"""Lock-step rounds over a network that may deliver in any order."""

from __future__ import annotations

from mpi_discsp.agent.core.arena import Longs
from mpi_discsp.agent.core.containers import IntMap, Vec
from mpi_discsp.agent.core.messages import LENGTH, TURN
from mpi_discsp.agent.core.outbox import Outbox
from mpi_discsp.agent.core.team import Team
from mpi_discsp.model.arrays import IntArray


class Rounds:
    """All members of a team number their rounds alike. A message for a later round waits here."""

    def __init__(self, outbox: Outbox, team: Team, neighbours: IntArray) -> None:
        self.outbox = outbox
        self.team = team
        self.links: int = team.links
        self.neighbours = Vec()
        self.neighbours.load(neighbours)
        self._places = IntMap()
        for place in range(self.neighbours.size):
            self._places.put(self.neighbours.data[place], place)
        self.turn = 0
        self.missing = 0  # messages of this round that have yet to come
        self.early = Vec()
        self.due = Vec()  # early messages whose round has begun

    def place_of(self, neighbour: int) -> int:
        return self._places.get(neighbour)

    def begin(self, expected: int) -> None:
        self.turn += 1
        self.missing = expected
        words = self.early.data
        kept = 0
        at = 0
        while at < self.early.size:
            stop = at + words[at + LENGTH]
            if words[at + TURN] == self.turn:
                self.due.extend(words, at, stop)
            else:
                for word in range(at, stop):
                    words[kept + word - at] = words[word]
                kept += stop - at
            at = stop
        self.early.size = kept

    def keep(self, words: Longs, at: int) -> None:
        self.early.extend(words, at, at + words[at + LENGTH])
