# cython: language_level=3
"""The turns in which a team's agents place their tasks. One agent moves at a time.

A *sweep* takes every task once. The agent whose turn it is takes all of its own that are ready,
tells its neighbours the public ones' values, and passes the turn on. The turn says how many such
messages each agent has been sent, so nobody moves on old news, whatever the order of delivery.

To BUILD a schedule takes one sweep. To COMPACT a solution, sweep 0 tells all public values, and
more follow until one moves nothing. Each move keeps the solution a solution.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable
from typing import Final

from mpi_discsp.agent.core.arrays import Arena, Reader, Vec
from mpi_discsp.agent.core.codes import BUILD, UNASSIGNED
from mpi_discsp.agent.core.messages import Message
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.core.outbox import BudgetedTask
from mpi_discsp.agent.core.tags import FIT_END, FIT_TURN, FIT_VALUES
from mpi_discsp.agent.disbo.conflict_table import ConflictTable
from mpi_discsp.agent.disbo.detection.rounds import Rounds
from mpi_discsp.agent.disbo.disbo import DisBO
from mpi_discsp.agent.disbo.ghosts import Ghosts
from mpi_discsp.agent.first_fit.placer import Placer

# Two tasks that must stay close to each other can only creep forward by turns, so there is an end.
MAX_SWEEPS: Final = 1000

# The turn knows one of these of each member.
DONE: Final = 0
WAITING: Final = 1  # All its remaining tasks wait for others.
DUE: Final = 2
FORCED: Final = 3  # Everybody waits, so it is to break a cycle.


class FirstFit(BudgetedTask):
    """It writes to breakout's assignment, and calls `on_end` with the budget that is left."""

    def __init__(
        self,
        breakout: DisBO,
        stage: int,
        serial: int,
        placer: Placer,
        slice_effort: int,
        on_end: Callable[[int, int], None],
    ) -> None:
        BudgetedTask.__init__(self, breakout.outbox)
        self.stage = stage
        self._serial = serial  # Its messages have this as their turn.
        self._table: ConflictTable = breakout.table
        self._network: Network = self._table.network
        self._ghosts: Ghosts = breakout.ghosts
        self._rounds: Rounds = breakout.rounds
        self._placer = placer
        self._slice_effort = slice_effort
        self._on_end = on_end
        self._members = self._rounds.team.members
        self._size: int = len(self._members)
        self._seat: int = self._seat_of(self.outbox.agent)
        self._arena = Arena()
        self._states = self._arena.new_longs(self._size, DUE)  # The index of these two is a seat.
        self._sent = self._arena.new_longs(self._size, 0)
        self._sweep: int = 1 if stage == BUILD else 0
        self._begun = -1  # This is the last sweep in which this agent has had a turn.
        self._has_moved = False
        self._has_turn: bool = self._seat == 0
        self._received = 0
        self._news = Vec()  # These wait for the next turn. Each is a sweep, a ghost and its value.
        self._news_nccc = 0
        self.busy = self._has_turn
        self.grant(breakout.steps, breakout.messages)

    def _seat_of(self, agent: int) -> int:
        return bisect_left(self._members, agent)

    def receive(self, message: Message) -> None:
        payload = message.payload
        stage = payload.next()
        assert stage == self.stage
        if message.tag == FIT_VALUES:
            self._keep_news(self._rounds.place_of(message.sender), payload)
            self._news_nccc = max(self._news_nccc, message.nccc)
        else:
            self.outbox.depend_on(message)
            steps = payload.next()
            self.grant(steps, payload.next())
            if message.tag == FIT_END:
                self._on_end(self.steps, self.messages)
                return
            self._read_turn(payload)
        self.busy = self._has_turn

    def _keep_news(self, place: int, payload: Reader) -> None:
        self._received += 1
        sweep = payload.next()
        while payload.remaining():
            self._news.push(sweep)
            self._news.push(self._ghosts.ghost(place, payload.next()))
            self._news.push(payload.next())

    def _read_turn(self, payload: Reader) -> None:
        self._has_turn = True
        self._sweep = payload.next()
        self._has_moved = payload.next() != 0
        for seat in range(self._size):
            self._states[seat] = payload.next()
            self._sent[seat] = payload.next()

    def work(self) -> None:
        self.busy = False
        if not self._has_turn or self._received < self._sent[self._seat] or self.outbox.held:
            return
        price = self._rounds.neighbours.size + self._size - 1
        if not self.afford(price):
            return
        self.messages += price  # Each message is paid for as it is sent.
        if self._begun < self._sweep:
            self._begin_sweep()
        self._take_news()
        self._place_tasks()
        if self._placer.has_ready():
            self.busy = True
        else:
            self._tell_neighbours()
            self._pass_turn()

    def _begin_sweep(self) -> None:
        self._begun = self._sweep
        if self._sweep > 0:
            self._placer.begin_sweep(self.stage == BUILD)
            return
        for x in range(self._network.variables):
            if self._network.mine(x):
                self._placer.assign(x, self._table.value[x])
                self._ghosts.announce(x, self._table.value[x])

    def _take_news(self) -> None:
        """A value only ever falls, so the least of several is the latest."""
        placer = self._placer
        self.outbox.nccc = max(self.outbox.nccc, self._news_nccc)
        while self._news.size:
            value = self._news.pop()
            ghost = self._news.pop()
            placer.assign(ghost, min(value, placer.value[ghost]))
            sweep = self._news.pop()
            if sweep == self._sweep and sweep > 0:
                placer.note_taken(ghost)

    def _place_tasks(self) -> None:
        placer = self._placer
        if self._states[self._seat] == FORCED:
            self._states[self._seat] = DUE
            placer.force()
        placer.effort = 0
        placer.checks = 0
        while placer.has_ready() and placer.effort < self._slice_effort:
            x = placer.take_next()
            self._adopt(x)
            if self.stage == BUILD and placer.mode_of[x] >= 0:
                self._adopt(placer.mode_of[x])
        self.outbox.count_checks(placer.checks)

    def _adopt(self, x: int) -> None:
        value = self._placer.value[x]
        assert value != UNASSIGNED
        self._has_moved = self._has_moved or value != self._table.value[x]
        self._table.value[x] = value
        self._ghosts.announce(x, value)

    def _tell_neighbours(self) -> None:
        queue = self.outbox.queue
        for place in range(self._rounds.neighbours.size):
            if not self._ghosts.has_news(place):
                self._ghosts.write_news(place, queue)
                continue
            neighbour = self._rounds.neighbours.at(place)
            self._sent[self._seat_of(neighbour)] += 1
            self._open(neighbour, FIT_VALUES)
            queue.push(self._sweep)
            self._ghosts.write_news(place, queue)
            self.outbox.close()

    def _pass_turn(self) -> None:
        placer = self._placer
        self._states[self._seat] = WAITING if placer.remaining else DONE
        while placer.freed.size:
            seat = self._seat_of(self._network.owner[placer.freed.pop()])
            if self._states[seat] == WAITING:
                self._states[seat] = DUE
        seat = self._next_seat()
        self._has_turn = seat == self._seat
        self.busy = self._has_turn
        if seat < 0:
            self._end()
        elif seat != self._seat:
            self._send_turn(self._members[seat])

    def _next_seat(self) -> int:
        """Return whose turn it is, in this sweep or a new one, or -1 if there is none to come."""
        waiting = -1
        for step in range(1, self._size + 1):
            seat = (self._seat + step) % self._size
            if self._states[seat] == DUE:
                return seat
            if self._states[seat] == WAITING:
                waiting = seat
        if waiting >= 0:
            self._states[waiting] = FORCED
            return waiting
        is_settled = self._sweep > 0 and not self._has_moved
        if self.stage == BUILD or is_settled or self._sweep == MAX_SWEEPS:
            return -1
        self._sweep += 1
        self._has_moved = False
        for seat in range(self._size):
            self._states[seat] = DUE
        return self._seat

    def _send_turn(self, receiver: int) -> None:
        queue = self.outbox.queue
        self._open(receiver, FIT_TURN)
        queue.push(self.steps)
        queue.push(self.messages)
        queue.push(self._sweep)
        queue.push(self._has_moved)
        for seat in range(self._size):
            queue.push(self._states[seat])
            queue.push(self._sent[seat])
        self.outbox.close()

    def _end(self) -> None:
        self.messages -= self._size - 1
        for member in self._members:
            self.outbox.send(member, FIT_END, self._serial, [self.stage, self.steps, self.messages])

    def _open(self, receiver: int, tag: int) -> None:
        self.messages -= 1
        self.outbox.open(receiver, tag, self._serial)
        self.outbox.queue.push(self.stage)
