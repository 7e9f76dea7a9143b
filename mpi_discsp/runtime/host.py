# cython: language_level=3
"""The loop that runs one rank's agents and routes their messages."""

from __future__ import annotations

from os import sched_yield
from typing import TYPE_CHECKING, Final

import numpy as np

from mpi_discsp.agent.agent import Agent
from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Arena, Reader, Vec
from mpi_discsp.agent.core.codes import IN_BREAKOUT, WORD_BYTES
from mpi_discsp.agent.core.containers import IntMap
from mpi_discsp.agent.core.messages import Message
from mpi_discsp.model.arrays import IntArray

if TYPE_CHECKING:
    from mpi_discsp.runtime.transport import Transport

# `serve` returns once it has spent its patience. These weights make that a few milliseconds.
PATIENCE: Final = 4096
POLL_COST: Final = 8
STEP_COST: Final = 16
SLICE_COST: Final = 512
WORDS_PER_COST: Final = 16
LINGER_POLLS: Final = 32


class Traffic:
    """Counts the messages and bytes that each of this rank's agents has sent to each address."""

    def __init__(self) -> None:
        self.total = 0
        self._rows = IntMap()
        self._pairs = Vec()
        self._messages = Vec()
        self._bytes = Vec()

    def add(self, sender: int, receiver: int, messages: int, size: int) -> None:
        pair = packing.pair(sender, receiver)
        row = self._rows.get(pair)
        if row < 0:
            row = self._pairs.size
            self._rows.put(pair, row)
            self._pairs.push(pair)
            self._messages.push(0)
            self._bytes.push(0)
        self._messages.set(row, self._messages.at(row) + messages)
        self._bytes.set(row, self._bytes.at(row) + size)
        self.total += messages

    def rows(self) -> IntArray:
        """Return rows of a sender, a receiver, messages and bytes."""
        counts = self._messages.to_array(), self._bytes.to_array()
        return np.column_stack([*packing.halves(self._pairs.to_array()), *counts])


class Host:
    """With `transport_only`, even a message between two of its own agents takes the transport."""

    def __init__(
        self,
        agents: list[Agent],
        queue: Vec,
        rank_of: IntArray,
        transport: Transport | None,
        transport_only: bool,
    ) -> None:
        self.agents = agents
        self.transport = transport
        self.news: list[Agent] = []  # These have set `has_news`.
        self.exported = 0  # So many messages have been given to the transport.
        self.imported = 0
        self.traffic = Traffic()
        self._queue = queue
        self._inbox = Vec()
        self._stream = Reader()
        self._message = Message()
        self._ready: list[Agent] = []
        self._arena = Arena()
        self._rank_of = self._arena.ints(rank_of)
        self._seat_of = self._arena.new_ints(len(rank_of), -1)
        self._transport_only = transport_only
        self._bundles: dict[int, Vec] = {}
        self._bundling: bool = len(agents) > 1 and not transport_only
        self._spent = 0
        agent: Agent
        for seat, agent in enumerate(agents):
            self._seat_of[agent.outbox.first_address + agent.outbox.agent] = seat

    def serve(self) -> bool:
        """Work for some milliseconds at most. Returns False if there was nothing to do."""
        self._spent = 0
        phase = self.phase()
        while self._spent < PATIENCE and self.phase() == phase:
            self._route()
            # A token that is here goes on until it leaves, so that two do not leave together.
            if self.transport is not None and (self._spent == 0 or self.is_idle()):
                self._import(self.transport)
            if self._inbox.size:
                self._deliver()
            if self._ready:
                self._let_work()
            if self.is_idle() and not self._linger():
                break
        self._route()
        return self._spent > 0

    def _linger(self) -> bool:
        """After work an answer often follows at once, and waiting here is the quickest."""
        if self.transport is None or self._spent == 0 or self._transport_only or self.news:
            return False
        for _ in range(LINGER_POLLS):
            self._import(self.transport)
            if self._inbox.size or self.transport.control:
                break
            sched_yield()
        return self._inbox.size > 0

    def phase(self) -> int:
        """Return its first agent's phase. `serve` returns when that changes, so it can be timed."""
        if not self.agents:
            return IN_BREAKOUT
        agent: Agent = self.agents[0]
        return agent.outbox.phase

    def is_idle(self) -> bool:
        return self._queue.size == 0 and self._inbox.size == 0 and not self._ready

    def hold(self, held: bool) -> None:
        """Ask all agents to come to rest, or let them go on."""
        agent: Agent
        for agent in self.agents:
            agent.outbox.held = held
            agent.busy = agent.busy or not held
            self._follow_up(agent)

    def _route(self) -> None:
        message = self._message
        start = 0
        self._stream.open_vec(self._queue, 0)
        while self._stream.remaining():
            message.read(self._stream)
            if message.receiver != message.sender:
                self.traffic.add(message.sender, message.receiver, 1, WORD_BYTES * message.length)
            if self._seat_of[message.receiver] >= 0 and not self._transport_only:
                self._inbox.push_range(self._queue, start, start + message.length)
            else:
                self._export(self._rank_of[message.receiver], start, start + message.length)
            start += message.length
        self._queue.clear()
        if self._bundles:
            self._send_bundles()

    def _export(self, rank: int, start: int, stop: int) -> None:
        """A rank with several agents sends one bundle to each other rank."""
        assert self.transport is not None
        self.exported += 1
        if not self._bundling:
            self.transport.send(rank, self._queue.window(start, stop))
            return
        if rank not in self._bundles:
            self._bundles[rank] = Vec()
        bundle: Vec = self._bundles[rank]
        bundle.push_range(self._queue, start, stop)

    def _send_bundles(self) -> None:
        assert self.transport is not None
        bundle: Vec
        for rank, bundle in self._bundles.items():
            if bundle.size:
                self.transport.send(rank, bundle.window(0, bundle.size))
                bundle.clear()

    def _import(self, transport: Transport) -> None:
        start = self._inbox.size
        if transport.poll(self._inbox):
            self._spent += POLL_COST
        self._stream.open_vec(self._inbox, start)
        while self._stream.remaining():
            self._message.read(self._stream)
            self.imported += 1

    def _deliver(self) -> None:
        """Agents write only to the queue, so the inbox stays where it is meanwhile."""
        message = self._message
        self._stream.open_vec(self._inbox, 0)
        while self._stream.remaining():
            message.read(self._stream)
            agent: Agent = self.agents[self._seat_of[message.receiver]]
            message.sender -= agent.outbox.first_address
            message.receiver = agent.outbox.agent
            agent.receive(message)
            self._follow_up(agent)
            self._spent += 1 + message.length // WORDS_PER_COST
        self._inbox.clear()

    def _let_work(self) -> None:
        ready = self._ready
        self._ready = []
        agent: Agent
        for agent in ready:
            self._route()  # Other ranks need not wait for this one's work.
            agent.queued = False
            agent.work()
            self._follow_up(agent)
            self._spent += SLICE_COST if agent.busy else STEP_COST

    def _follow_up(self, agent: Agent) -> None:
        if agent.busy and not agent.queued:
            agent.queued = True
            self._ready.append(agent)
        if agent.has_news:
            agent.has_news = False
            self.news.append(agent)
