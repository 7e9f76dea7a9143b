# cython: language_level=3
"""Lock-step rounds over a network that may deliver in any order."""

from __future__ import annotations

from mpi_discsp.agent.core.arrays import Reader, Vec
from mpi_discsp.agent.core.containers import IntMap
from mpi_discsp.agent.core.messages import Message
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
            self._places.put(self.neighbours.at(place), place)
        self.turn = 0
        self.missing = 0  # So many messages of this round have yet to come.
        self.early = Vec()
        self.due = Vec()  # These came early, and their round has now begun.
        self._still_early = Vec()
        self._stream = Reader()
        self._message = Message()

    def place_of(self, neighbour: int) -> int:
        """Return an agent's place among the neighbours, or -1."""
        return self._places.get(neighbour)

    def begin(self, expected: int) -> None:
        assert self.missing == 0, "the last round must be complete"
        self.turn += 1
        self.missing = expected
        self._stream.open_vec(self.early, 0)
        while self._stream.remaining():
            self._message.read(self._stream)
            self._message.write(self.due if self._message.turn == self.turn else self._still_early)
        self.early.clear()
        self.early.push_all(self._still_early)
        self._still_early.clear()

    def keep(self, message: Message) -> None:
        assert message.turn > self.turn
        message.write(self.early)
