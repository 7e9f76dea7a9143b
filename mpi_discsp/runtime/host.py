# cython: language_level=3
"""The loop that runs one rank's agents and routes their messages."""

from __future__ import annotations

from os import sched_yield
from typing import Any, Final

import numpy as np

from mpi_discsp.agent.agent import Agent
from mpi_discsp.agent.core.arena import Arena, Longs
from mpi_discsp.agent.core.codes import WORD
from mpi_discsp.agent.core.containers import IntMap, Vec
from mpi_discsp.agent.core.messages import IN_BREAKOUT, LENGTH, RECEIVER, SENDER
from mpi_discsp.model.arrays import IntArray

PATIENCE: Final = 4096  # a message counts 1 and a slice of work SLICE, until `serve` returns
SLICE: Final = 512
LINGER: Final = 32  # polls


class Host:
    """With `wire_only`, even a message between two of its own agents takes the wire."""

    def __init__(
        self, agents: list[Agent], queue: Vec, rank_of: IntArray, wire: Any, wire_only: bool
    ) -> None:
        self.agents = agents
        self.wire = wire
        self.news: list[Agent] = []  # those whose `has_news` was set
        self.messages = 0  # sent by its agents to others
        self.exported = 0  # put on the wire
        self.imported = 0
        self.traffic = Vec()  # sender, receiver, messages, bytes
        self._pairs = IntMap()
        self._queue = queue
        self._inbox = Vec()
        self._ready: list[Agent] = []
        self._arena = Arena()
        self._rank_of = self._arena.ints(rank_of)
        self._seat_of = self._arena.new_ints(len(rank_of), -1)
        self._wire_only = wire_only
        self._outboxes: dict[int, Vec] = {}
        self._bundling: bool = len(agents) > 1 and not wire_only
        self._spent = 0
        for seat, agent in enumerate(agents):
            self._seat_of[agent.outbox.agent] = seat

    def serve(self) -> bool:
        """Work for some milliseconds at most. False if there was nothing to do."""
        self._spent = 0
        phase = self.phase()
        while self._spent < PATIENCE and self.phase() == phase:
            self._route()
            # A token that is here goes on until it leaves, so that two do not leave together.
            if self.wire is not None and (self._spent == 0 or self.is_idle()):
                self._import()
            if self._inbox.size:
                self._deliver()
            if self._ready:
                self._let_work()
            if self.is_idle() and not self._linger():
                break
        self._route()
        return self._spent > 0

    def _linger(self) -> bool:
        """After work an answer often follows at once, and waiting here is quicker than
        returning."""
        if self.wire is None or self._spent == 0 or self._wire_only or self.news:
            return False
        for _ in range(LINGER):
            self._import()
            if self._inbox.size or self.wire.control:
                break
            sched_yield()
        return self._inbox.size > 0

    def phase(self) -> int:
        """That of its first agent. `serve` returns when it changes, so that phases can be timed."""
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
        words = self._queue.data
        at = 0
        while at < self._queue.size:
            stop = at + words[at + LENGTH]
            receiver = words[at + RECEIVER]
            if receiver != words[at + SENDER]:
                self.messages += 1
                self.add_traffic(words[at + SENDER], receiver, 1, 8 * (stop - at))
            if self._seat_of[receiver] >= 0 and not self._wire_only:
                self._inbox.extend(words, at, stop)
            else:
                self._export(self._rank_of[receiver], words, at, stop)
            at = stop
        self._queue.size = 0
        if self._outboxes:
            outbox: Vec
            for rank, outbox in self._outboxes.items():
                if outbox.size:
                    self.wire.send(rank, outbox.window(0, outbox.size))
                    outbox.size = 0

    def _export(self, rank: int, words: Longs, at: int, stop: int) -> None:
        """A rank with several agents sends one bundle to each other rank."""
        self.exported += 1
        if not self._bundling:
            self.wire.send(rank, self._queue.window(at, stop))
            return
        if rank not in self._outboxes:
            self._outboxes[rank] = Vec()
        outbox: Vec = self._outboxes[rank]
        outbox.extend(words, at, stop)

    def add_traffic(self, sender: int, receiver: int, messages: int, size: int) -> None:
        row = self._pairs.get(sender * WORD + receiver)
        if row < 0:
            row = self.traffic.size
            self._pairs.put(sender * WORD + receiver, row)
            self.traffic.push_array(np.array([sender, receiver, 0, 0]))
        self.traffic.data[row + 2] += messages
        self.traffic.data[row + 3] += size

    def _import(self) -> None:
        at = self._inbox.size
        if self.wire.poll(self._inbox):
            self._spent += 8
        while at < self._inbox.size:
            self.imported += 1
            at += self._inbox.data[at + LENGTH]

    def _deliver(self) -> None:
        words = self._inbox.data
        at = 0
        while at < self._inbox.size:
            agent: Agent = self.agents[self._seat_of[words[at + RECEIVER]]]
            agent.receive(words, at)
            self._follow_up(agent)
            self._spent += 1 + (words[at + LENGTH] >> 4)
            at += words[at + LENGTH]
        self._inbox.size = 0

    def _let_work(self) -> None:
        ready = self._ready
        self._ready = []
        agent: Agent
        for agent in ready:
            self._route()  # other ranks need not wait for this one's work
            agent.queued = False
            agent.work()
            self._follow_up(agent)
            self._spent += SLICE if agent.busy else 16

    def _follow_up(self, agent: Agent) -> None:
        if agent.busy and not agent.queued:
            agent.queued = True
            self._ready.append(agent)
        if agent.has_news:
            agent.has_news = False
            self.news.append(agent)
