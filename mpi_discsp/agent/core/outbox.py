# cython: language_level=3
"""An agent's way out. Every message and every constraint check is counted here."""

from __future__ import annotations

import numpy as np

from mpi_discsp.agent.core.arena import Arena, Longs
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.agent.core.messages import (
    HEADER,
    IN_BREAKOUT,
    LENGTH,
    NCCC,
    RECEIVER,
    SENDER,
    TAG,
    TURN,
)
from mpi_discsp.model.arrays import IntArray


class Outbox:
    """To send: `open`, push the payload onto `queue`, `close`."""

    def __init__(self, agent: int, queue: Vec) -> None:
        self.agent = agent
        self.queue = queue  # shared by the agents of one host
        self.phase = IN_BREAKOUT
        self.nccc = 0
        self.held = False  # the host wants the agent to come to rest
        self.counters: IntArray = np.zeros((3, 3), np.int64)  # messages, bytes, checks by phase
        self._arena = Arena()
        self._counts = self._arena.longs(self.counters.reshape(-1))
        self._start = 0

    def open(self, receiver: int, tag: int, turn: int) -> None:
        self._start = self.queue.size
        self.queue.fill(HEADER, 0)
        words = self.queue.data
        words[self._start + RECEIVER] = receiver
        words[self._start + SENDER] = self.agent
        words[self._start + TAG] = tag
        words[self._start + TURN] = turn
        words[self._start + NCCC] = self.nccc

    def close(self) -> None:
        length = self.queue.size - self._start
        self.queue.data[self._start + LENGTH] = length
        if self.queue.data[self._start + RECEIVER] != self.agent:  # a note to itself is no message
            self._counts[self.phase] += 1
            self._counts[3 + self.phase] += 8 * length

    def send(self, receiver: int, tag: int, turn: int, payload: IntArray | list[int]) -> None:
        self.open(receiver, tag, turn)
        self.queue.push_array(np.asarray(payload, np.int64))
        self.close()

    def accept(self, words: Longs, at: int) -> None:
        """Note that what the agent does next depends on this message."""
        self.nccc = max(self.nccc, words[at + NCCC])

    def checked(self, checks: int) -> None:
        self._counts[6 + self.phase] += checks
        self.nccc += checks


class BudgetedTask:
    """A breakout or a search. It takes a step only while its budget lasts.

    The runtime grants budgets, and the agents who take part pass on or keep equal copies. So
    where a message limit stops a run does not depend on timing.
    """

    def __init__(self, outbox: Outbox) -> None:
        self.outbox = outbox
        self.steps = 0
        self.messages = 0
        self.need = -1  # if not negative, the messages of the step that it cannot afford
        self.busy = False  # it can go on without a message, so `work` should be called

    def afford(self, messages: int) -> bool:
        """Pay for a step that sends at most so many messages, if that is possible."""
        if self.steps <= 0 or self.messages < messages:
            self.need = messages
            return False
        self.steps -= 1
        self.messages -= messages
        return True

    def grant(self, steps: int, messages: int) -> None:
        self.steps = steps
        self.messages = messages
        self.need = -1
