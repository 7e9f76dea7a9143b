# cython: language_level=3
"""An agent's only way out. Every message and every constraint check is counted here."""

from __future__ import annotations

import numpy as np

from mpi_discsp.agent.core.arrays import Arena, Vec
from mpi_discsp.agent.core.codes import IN_BREAKOUT, WORD_BYTES
from mpi_discsp.agent.core.messages import Message
from mpi_discsp.model.arrays import IntArray


class Outbox:
    """To send a message, call `open`, push its payload onto `queue`, and call `close`."""

    def __init__(self, agent: int, queue: Vec, first_address: int = 0) -> None:
        self.agent = agent
        self.first_address = first_address  # This is the address of its copy's agent 0.
        self.queue = queue  # The agents of one host share it.
        self.phase = IN_BREAKOUT
        self.nccc = 0
        self.held = False  # The host wants the agent to come to rest.
        self.hurried = False  # It is to do so at once, even if a resumed run then counts otherwise.
        self.counters: IntArray = np.zeros((3, 3), np.int64)  # Each row has a column per phase.
        self._arena = Arena()
        self._messages = self._arena.longs(self.counters[0])
        self._bytes = self._arena.longs(self.counters[1])
        self._checks = self._arena.longs(self.counters[2])
        self._header = Message()
        self._start = 0

    def open(self, receiver: int, tag: int, turn: int) -> None:
        header = self._header
        header.receiver = self.first_address + receiver
        header.sender = self.first_address + self.agent
        header.tag = tag
        header.turn = turn
        header.nccc = self.nccc
        self._start = self.queue.size
        header.write_header(self.queue)

    def close(self) -> None:
        """Fill in the length, and count the message unless it is a note to the agent itself."""
        length = self.queue.size - self._start
        self.queue.set(self._start, length)
        if self._header.receiver != self._header.sender:
            self._messages[self.phase] += 1
            self._bytes[self.phase] += WORD_BYTES * length

    def send(self, receiver: int, tag: int, turn: int, payload: IntArray | list[int]) -> None:
        self.open(receiver, tag, turn)
        self.queue.push_array(np.asarray(payload, np.int64))
        self.close()

    def depend_on(self, message: Message) -> None:
        """Note that what the agent does next cannot be concurrent with this message's sending."""
        self.nccc = max(self.nccc, message.nccc)

    def count_checks(self, checks: int) -> None:
        self._checks[self.phase] += checks
        self.nccc += checks


class BudgetedTask:
    """A breakout, a search or an explanation. It takes a step only while its budget lasts.

    The runtime grants budgets, and the agents who take part pass them on or keep equal copies. So
    where a message limit stops a run does not depend on timing.
    """

    def __init__(self, outbox: Outbox) -> None:
        self.outbox = outbox
        self.steps = 0
        self.messages = 0
        self.need = -1  # If not negative, this is the price in messages of a step it cannot afford.
        self.busy = False  # It can go on without a message, so `work` should be called.

    def work(self) -> None:
        """Take steps until it must wait for a message or a budget, or has used a slice of time."""
        raise NotImplementedError

    def afford(self, messages: int) -> bool:
        """Pay for a step that sends at most so many messages, if that is possible."""
        if self.steps <= 0 or self.messages < messages:
            self.need = messages
            return False
        self.steps -= 1
        self.messages -= messages
        return True

    def grant(self, steps: int, messages: int) -> None:
        """Replace the budget."""
        self.steps = steps
        self.messages = messages
        self.need = -1
