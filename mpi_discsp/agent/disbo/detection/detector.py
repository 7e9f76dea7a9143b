# cython: language_level=3
"""The interface of state detection (the paper's step 5)."""

from __future__ import annotations

from mpi_discsp.agent.core.arena import Arena, Longs
from mpi_discsp.agent.core.messages import HEADER, STATE, SUMMARY
from mpi_discsp.agent.disbo.detection.rounds import Rounds
from mpi_discsp.model.arrays import IntArray


class Detector:
    """Turns each agent's own summary into the whole team's, the same at every agent.

    Breakout writes its part into `summary`, calls `start`, and then calls `proceed` whenever a
    round is complete, until that returns True.
    """

    def __init__(self, rounds: Rounds) -> None:
        self.rounds = rounds
        self.diameter: int = rounds.team.diameter
        self._arena = Arena()
        self.summary = self._arena.new_longs(SUMMARY, 0)
        self.stage = 0

    def cost(self) -> int:
        """The messages that the whole team sends for the next detection."""
        raise NotImplementedError

    def start(self) -> None:
        self.stage = 0

    def proceed(self) -> bool:
        """Begin the next round, or return True if the summary is the team's."""
        raise NotImplementedError

    def receive(self, words: Longs, at: int) -> None:
        self.merge(words, at + HEADER)

    def merge(self, words: Longs, at: int) -> None:
        for field in range(SUMMARY):
            self.summary[field] = max(self.summary[field], words[at + field])

    def tell(self, receiver: int) -> None:
        outbox = self.rounds.outbox
        outbox.open(receiver, STATE, self.rounds.turn)
        outbox.queue.extend(self.summary, 0, SUMMARY)
        outbox.close()

    def rides(self) -> bool:
        """Whether the summary travels on proposals and values, and has no rounds of its own."""
        return False

    def save(self) -> list[int]:
        return [self.stage] + [self.summary[field] for field in range(SUMMARY)]

    def restore(self, saved: IntArray) -> None:
        self.stage = saved[0]
        for field in range(SUMMARY):
            self.summary[field] = saved[1 + field]
