# cython: language_level=3
"""SyncDisBT: chronological backtracking by a token, as published.

The token's payload is the registers of `actions.py`. With EXTEND the partial assignment P follows,
as a `Label` for each public variable.
"""

from __future__ import annotations

from typing import Final

import numpy as np

from mpi_discsp.agent.core.arrays import Arena, Reader
from mpi_discsp.agent.core.codes import INFINITY, REFUTED, RUNNING, SOLVED, UNASSIGNED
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
)
from mpi_discsp.agent.disbt.consistency import Consistency
from mpi_discsp.agent.disbt.degree_order import DegreeOrder
from mpi_discsp.agent.disbt.order import Order
from mpi_discsp.agent.disbt.records import Labels, ValueRuns
from mpi_discsp.agent.disbt.weight_order import WeightOrder
from mpi_discsp.model.arrays import IntArray

SLICE: Final = 2000  # `work` returns to its caller after so many steps.
EFFORT_PER_STEP: Final = 32  # Checking values counts as a step for so much effort.
SAVED_CURSOR_UNITS: Final = np.array([[2], [2], [1], [1]])


class SyncDisBT(Search):
    def __init__(self, context: SearchContext, token: int) -> None:
        Search.__init__(self, context, token)
        arena = Arena()
        self._arena: Arena = arena
        self._order: Order = self._new_order()
        self._consistency = Consistency(self.network, self.outbox)
        self._partial = Labels()
        self._arrived = Labels()
        # The paper's `vals` of all labelled variables lie on one stack. A run counts from the index
        # at which its variable's values begin, which is 0 except for hints from other tokens.
        self._runs = ValueRuns()
        self._cursors: IntArray = np.zeros((4, self.network.variables), np.int64)
        self._first_run = arena.longs(self._cursors[0])
        self._present_run = arena.longs(self._cursors[1])
        self._first_index = arena.longs(self._cursors[2])
        self._hint = arena.longs(self._cursors[3])
        self._spent = 0

    def _new_order(self) -> Order:
        orders = {"fixed": Order, "weights": WeightOrder, "degree": DegreeOrder}
        return orders[self.context.order](self.context)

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
        """This is line 1: the function is invoked for a variable."""
        assert self.network.mine(x)
        self._forget_from(self._order.register[DEPTH])
        self._first_run[x] = self._runs.size
        self._present_run[x] = self._runs.size
        self._first_index[x] = self._hint[x]
        self._order.register[CURSOR] = 0
        self._order.go(self.network.agent, GATHER)

    def _gather(self, x: int) -> None:
        """These are lines 2 to 9: collect `vals` slice by slice, and then find a successor."""
        order = self._order
        size = self.network.domains.size(x)
        consistency = self._consistency
        stop = order.register[CURSOR]
        consistency.effort = 0
        consistency.consider(x)
        limit = 2 * consistency.effort + SLICE * EFFORT_PER_STEP
        while stop < size and consistency.effort < limit:
            if consistency.accepts(x, self._value_at(x, stop), order.register[FIRST]):
                self._add_value(x, stop)
            stop += 1
        self._spent += consistency.effort // EFFORT_PER_STEP
        order.register[CURSOR] = stop % size
        if stop == size and order.successor[x] < 0 and self._runs.size > self._first_run[x]:
            order.grow(x)
        elif stop == size:
            order.go(self.network.agent, TRY)

    def _add_value(self, x: int, offset: int) -> None:
        runs = self._runs
        if runs.size == self._first_run[x] or runs.at(runs.size - 1).stop != offset:
            runs.push().next = offset
        runs.at(runs.size - 1).stop = offset + 1

    def _value_at(self, x: int, offset: int) -> int:
        domains = self.network.domains
        return domains.value_at(x, (self._first_index[x] + offset) % domains.size(x))

    def _try_next(self, x: int) -> None:
        """These are lines 10 to 14."""
        order = self._order
        depth = order.register[DEPTH]
        self._forget_from(depth)
        self.tick(depth)
        if self._present_run[x] == self._runs.size:
            self._fail(x)
            return
        run = self._runs.at(self._present_run[x])
        self._consistency.value[x] = self._value_at(x, run.next)
        run.next += 1
        if run.next == run.stop:
            self._present_run[x] += 1
        if order.successor[x] < 0:
            order.leave_component()
            return
        if self.network.public[x]:
            self._add_label(depth, self.network.variable_id[x], self._consistency.value[x])
        order.register[DEPTH] += 1
        order.go(order.successor[x], EXTEND)

    def _fail(self, x: int) -> None:
        """These are lines 15 to 18."""
        self.conflicts += 1
        self._consistency.value[x] = UNASSIGNED
        self._runs.truncate(self._first_run[x])
        if self._order.predecessor[x] < 0:
            self.result = REFUTED
        else:
            self._order.register[DEPTH] -= 1
            self._order.go(self._order.predecessor[x], BACK)

    def _add_label(self, position: int, variable_id: int, value: int) -> None:
        label = self._partial.push()
        label.position = position
        label.variable_id = variable_id
        label.value = value

    def _drop_label(self) -> None:
        self._set_ghost(self._partial.at(self._partial.size - 1).variable_id, UNASSIGNED)
        self._partial.truncate(self._partial.size - 1)

    def _forget_from(self, position: int) -> None:
        """Cut P back to before a position. A new component starts with none of it."""
        if position == self._order.register[FIRST]:
            position = 0
        while self._partial.size and self._partial.at(self._partial.size - 1).position >= position:
            self._drop_label()

    def _set_ghost(self, variable_id: int, value: int) -> None:
        x = self.network.find(variable_id)
        if x >= 0 and not self.network.mine(x):
            self._consistency.value[x] = value

    def _pass(self) -> None:
        self.open_token(self._order.next_holder)
        self.outbox.queue.extend(self._order.register, 0, REGISTERS)
        if self._order.register[ACTION] == EXTEND:
            self._partial.write(self.outbox.queue)
        self.outbox.close()

    def read(self, payload: Reader) -> None:
        self._order.next_holder = self.network.agent
        for register in range(REGISTERS):
            self._order.register[register] = payload.next()
        if self._order.register[ACTION] != EXTEND:
            return
        self._arrived.read(payload)
        unchanged = self._count_unchanged_labels()
        while self._partial.size > unchanged:
            self._drop_label()
        for index in range(unchanged, self._arrived.size):
            label = self._arrived.at(index)
            self._add_label(label.position, label.variable_id, label.value)
            self._set_ghost(label.variable_id, label.value)

    def _count_unchanged_labels(self) -> int:
        for index in range(min(self._partial.size, self._arrived.size)):
            old = self._partial.at(index)
            new = self._arrived.at(index)
            same_variable = old.position == new.position and old.variable_id == new.variable_id
            if not same_variable or old.value != new.value:
                return index
        return min(self._partial.size, self._arrived.size)

    def solution(self) -> IntArray:
        return self._consistency.assignment

    def evidence(self) -> IntArray:
        """Every agent's ticket is the position at which the refuted component begins."""
        members = np.array(self.context.team.members)
        return np.column_stack([members, np.full(len(members), self._order.register[FIRST])])

    def blame(self, tickets: IntArray) -> tuple[IntArray, IntArray]:
        variables = np.flatnonzero(self._consistency.variable_marks == tickets[0])
        return variables, np.flatnonzero(self._consistency.constraint_marks == tickets[0])

    def joined(self) -> IntArray:
        positions = self._order.positions()
        variables = np.flatnonzero(positions >= 0)
        return np.column_stack([positions[variables], variables])

    def labelled(self) -> IntArray:
        seen = self.network.view.share.variable_ids[self._consistency.assignment != UNASSIGNED]
        _, variable_ids, _ = self._partial.to_array().T
        return np.union1d(seen, variable_ids)

    def start_afresh(self) -> None:
        heir = self.context.searches.get(self.heir)
        if isinstance(heir, SyncDisBT):
            heir.take_hints(self._consistency.assignment)
        self._order = self._new_order()
        self._consistency = Consistency(self.network, self.outbox)
        self._partial.truncate(0)
        self._runs.truncate(0)
        random = np.random.default_rng([self.context.seed, self.token, self.network.agent])
        for x, hint in enumerate(random.integers(INFINITY, size=self.network.variables).tolist()):
            self._hint[x] = hint

    def take_hints(self, assignment: IntArray) -> None:
        """From now on, try the values of another search's partial solution first."""
        for x in np.flatnonzero(assignment != UNASSIGNED).tolist():
            self._hint[x] = self.network.domains.index_of(x, assignment[x])

    def save(self) -> dict[str, IntArray]:
        """A checkpoint counts the first two cursors in words, of which a run has two."""
        return {
            **self._order.save(),
            "progress": np.array([*self.progress(), self._order.next_holder]),
            "assignment": self._consistency.assignment,
            "variable_marks": self._consistency.variable_marks,
            "constraint_marks": self._consistency.constraint_marks,
            "partial": self._partial.to_array().reshape(-1),
            "runs": self._runs.to_array().reshape(-1),
            "cursors": (self._cursors * SAVED_CURSOR_UNITS).reshape(-1),
        }

    def restore(self, saved: dict[str, IntArray]) -> None:
        self._order.restore(saved)
        self.restore_progress(saved["progress"][:-1])
        self._order.next_holder = saved["progress"][-1]
        self._consistency.assignment[:] = saved["assignment"]
        self._consistency.variable_marks[:] = saved["variable_marks"]
        self._consistency.constraint_marks[:] = saved["constraint_marks"]
        self._partial.load(saved["partial"])
        self._runs.load(saved["runs"])
        self._cursors[:] = saved["cursors"].reshape(4, -1) // SAVED_CURSOR_UNITS
