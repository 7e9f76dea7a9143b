# cython: language_level=3
"""The interface of state detection, which is step 5 of DisBO."""

from __future__ import annotations

from mpi_discsp.agent.core.arrays import Arena, Reader
from mpi_discsp.agent.core.messages import Message
from mpi_discsp.agent.core.tags import STATE
from mpi_discsp.agent.disbo.detection.rounds import Rounds
from mpi_discsp.agent.disbo.detection.summary import SUMMARY_WORDS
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
        self.summary = self._arena.new_longs(SUMMARY_WORDS, 0)
        self.stage = 0

    def cost(self) -> int:
        """Return the messages that the whole team sends for the next detection."""
        raise NotImplementedError

    def start(self) -> None:
        self.stage = 0

    def proceed(self) -> bool:
        """Begin the next round, or return True if the summary is the team's."""
        raise NotImplementedError

    def receive(self, message: Message) -> None:
        self.merge(message.payload)

    def merge(self, payload: Reader) -> None:
        for field in range(SUMMARY_WORDS):
            self.summary[field] = max(self.summary[field], payload.next())

    def tell(self, receiver: int) -> None:
        outbox = self.rounds.outbox
        outbox.open(receiver, STATE, self.rounds.turn)
        outbox.queue.extend(self.summary, 0, SUMMARY_WORDS)
        outbox.close()

    def rides(self) -> bool:
        """Say whether the summary travels on proposals and values, with no rounds of its own."""
        return False

    def save(self) -> list[int]:
        return [self.stage] + [self.summary[field] for field in range(SUMMARY_WORDS)]

    def restore(self, saved: IntArray) -> None:
        self.stage = saved[0]
        for field in range(SUMMARY_WORDS):
            self.summary[field] = saved[1 + field]
