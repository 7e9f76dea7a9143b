# cython: language_level=3
"""SyncDisBT: chronological backtracking by a token, as published.

The token's payload is the registers of `actions.py`. With EXTEND the partial assignment P follows,
as (position, variable, value) for each public variable.
"""

from __future__ import annotations

from typing import Final

import numpy as np

from mpi_discsp.agent.core.arena import Arena, Longs
from mpi_discsp.agent.core.codes import FAR
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.agent.core.messages import REFUTED, RUNNING, SOLVED
from mpi_discsp.agent.core.search import Search, SearchContext
from mpi_discsp.agent.disbt.actions import (
    ACTION,
    BACK,
    CURSOR,
    DEPTH,
    EXTEND,
    FIRST,
    GATHER,
    REGISTERS,
    TRY,
)  # fmt: skip
from mpi_discsp.agent.disbt.consistency import Consistency
from mpi_discsp.agent.disbt.order import Order
from mpi_discsp.agent.disbt.weight_order import WeightOrder
from mpi_discsp.model.arrays import IntArray

SLICE: Final = 2000  # steps, and values checked, between returns to the caller


class SyncDisBT(Search):
    def __init__(self, context: SearchContext, token: int) -> None:
        Search.__init__(self, context, token)
        arena = Arena()
        self._arena: Arena = arena
        self._order: Order = self._new_order()
        self._consistency = Consistency(self.network, self.outbox)
        self._partial = Vec()
        # Each labelled variable's remaining values, as a stack of runs (first, stop) of offsets
        # from the index at which its values begin. That index is 0 but for hints from other tokens.
        self._runs = Vec()
        self._cursors: IntArray = np.zeros((4, self.network.variables), np.int64)
        self._first_run = arena.longs(self._cursors[0])
        self._run = arena.longs(self._cursors[1])
        self._origin = arena.longs(self._cursors[2])
        self._hint = arena.longs(self._cursors[3])
        self._spent = 0

    def _new_order(self) -> Order:
        if self.context.by_weight:
            return WeightOrder(self.context)
        return Order(self.context)

    def begin(self, focus: int, effort: int) -> None:
        self._order.start(focus)
        self.hold()

    def begin_again(self, home: int) -> None:
        self._order.start_at(home)

    def work(self) -> None:
        self._spent = 0
        while self._spent < SLICE and self.may_step():
            self._spent += 1
            if self._order.next_holder != self.network.agent:
                self._pass()
            else:
                self._act()
        self.busy = self._spent >= SLICE

    def _act(self) -> None:
        order = self._order
        action = order.register[ACTION]
        if action == EXTEND:
            self._extend(order.current())
        elif action == GATHER:
            self._gather(order.current())
        elif action == TRY or action == BACK:
            self._try_next(order.current())
        else:
            order.act()
        if order.complete and self.result == RUNNING:
            self.result = SOLVED

    def _extend(self, x: int) -> None:
        self._forget_from(self._order.register[DEPTH])
        self._first_run[x] = self._runs.size
        self._run[x] = self._runs.size
        self._origin[x] = self._hint[x]
        self._order.register[CURSOR] = 0
        self._order.go(self.network.agent, GATHER)

    def _gather(self, x: int) -> None:
        order = self._order
        runs = self._runs
        size = self.network.domains.size(x)
        first = order.register[CURSOR]
        stop = min(size, first + SLICE)
        self._consistency.consider(x)
        for offset in range(first, stop):
            if self._consistency.accepts(x, self._value_at(x, offset), order.register[FIRST]):
                if runs.size == self._first_run[x] or runs.data[runs.size - 1] != offset:
                    runs.fill(2, offset)
                runs.data[runs.size - 1] += 1
        self._spent += stop - first
        order.register[CURSOR] = stop % size
        if stop == size and order.successor[x] < 0 and runs.size > self._first_run[x]:
            order.grow(x)
        elif stop == size:
            order.go(self.network.agent, TRY)

    def _value_at(self, x: int, offset: int) -> int:
        domains = self.network.domains
        return domains.value_at(x, (self._origin[x] + offset) % domains.size(x))

    def _try_next(self, x: int) -> None:
        order = self._order
        depth = order.register[DEPTH]
        self._forget_from(depth)
        self.tick(depth)
        if self._run[x] == self._runs.size:
            self._fail(x)
            return
        run = self._run[x]
        self._consistency.value[x] = self._value_at(x, self._runs.data[run])
        self._runs.data[run] += 1
        if self._runs.data[run] == self._runs.data[run + 1]:
            self._run[x] += 2
        if order.successor[x] < 0:
            order.leave_component()
            return
        if self.network.public[x]:
            self._partial.push(depth)
            self._partial.push(self.network.variable_id[x])
            self._partial.push(self._consistency.value[x])
        order.register[DEPTH] += 1
        order.go(order.successor[x], EXTEND)

    def _fail(self, x: int) -> None:
        self.conflicts += 1
        self._consistency.value[x] = FAR
        self._runs.size = self._first_run[x]
        if self._order.predecessor[x] < 0:
            self.result = REFUTED
        else:
            self._order.register[DEPTH] -= 1
            self._order.go(self._order.predecessor[x], BACK)

    def _forget_from(self, position: int) -> None:
        """Cut P back to before a position. A new component starts with none of it."""
        if position == self._order.register[FIRST]:
            position = 0
        while self._partial.size and self._partial.data[self._partial.size - 3] >= position:
            self._partial.size -= 3
            self._set_ghost(self._partial.data[self._partial.size + 1], FAR)

    def _set_ghost(self, variable_id: int, value: int) -> None:
        x = self.network.find(variable_id)
        if x >= 0 and not self.network.mine(x):
            self._consistency.value[x] = value

    def _pass(self) -> None:
        self.open_token(self._order.next_holder)
        self.outbox.queue.extend(self._order.register, 0, REGISTERS)
        if self._order.register[ACTION] == EXTEND:
            self.outbox.queue.extend(self._partial.data, 0, self._partial.size)
        self.outbox.close()

    def read(self, words: Longs, at: int, stop: int) -> None:
        self._order.next_holder = self.network.agent
        for register in range(REGISTERS):
            self._order.register[register] = words[at + register]
        if self._order.register[ACTION] != EXTEND:
            return
        at += REGISTERS
        partial = self._partial
        same = 0
        while same < min(partial.size, stop - at) and partial.data[same] == words[at + same]:
            same += 1
        same -= same % 3
        for item in range(same, partial.size, 3):
            self._set_ghost(partial.data[item + 1], FAR)
        partial.size = same
        partial.extend(words, at + same, stop)
        for item in range(same, partial.size, 3):
            self._set_ghost(partial.data[item + 1], partial.data[item + 2])

    def solution(self) -> IntArray:
        return self._consistency.assignment

    def evidence(self) -> IntArray:
        members = np.array(self.context.team.members)
        return np.column_stack([members, np.full(len(members), self._order.register[FIRST])])

    def blame(self, tickets: IntArray) -> tuple[IntArray, IntArray]:
        variables = np.flatnonzero(self._consistency.variable_marks == tickets[0])
        return variables, np.flatnonzero(self._consistency.constraint_marks == tickets[0])

    def joined(self) -> IntArray:
        variables = np.flatnonzero(self._order.links[0] >= 0)
        return np.column_stack([self._order.links[0][variables], variables])

    def labelled(self) -> IntArray:
        seen = self.network.view.share.variable_ids[self._consistency.assignment != FAR]
        return np.union1d(seen, self._partial.to_array()[1::3])

    def start_afresh(self) -> None:
        heir = self.context.searches.get(self.heir)
        if isinstance(heir, SyncDisBT):
            heir.take_hints(self._consistency.assignment)
        self._order = self._new_order()
        self._consistency = Consistency(self.network, self.outbox)
        self._partial.size = 0
        self._runs.size = 0
        random = np.random.default_rng([self.context.seed, self.token, self.network.agent])
        self._cursors[3] = random.integers(FAR, size=self.network.variables)

    def take_hints(self, assignment: IntArray) -> None:
        """From now on, try the values of another search's partial solution first."""
        for x in np.flatnonzero(assignment != FAR).tolist():
            self._hint[x] = self.network.domains.index_of(x, assignment[x])

    def save(self) -> dict[str, IntArray]:
        return {
            **self._order.save(),
            "progress": np.array([*self.progress(), self.heir, self._order.next_holder]),
            "assignment": self._consistency.assignment,
            "variable_marks": self._consistency.variable_marks,
            "constraint_marks": self._consistency.constraint_marks,
            "partial": self._partial.to_array(),
            "runs": self._runs.to_array(),
            "cursors": self._cursors.reshape(-1),
        }

    def restore(self, saved: dict[str, IntArray]) -> None:
        self._order.restore(saved)
        self.restore_progress(saved["progress"][:-2])
        self.heir, self._order.next_holder = saved["progress"][-2:]
        self._consistency.assignment[:] = saved["assignment"]
        self._consistency.variable_marks[:] = saved["variable_marks"]
        self._consistency.constraint_marks[:] = saved["constraint_marks"]
        self._partial.load(saved["partial"])
        self._runs.load(saved["runs"])
        self._cursors[:] = saved["cursors"].reshape(4, -1)
