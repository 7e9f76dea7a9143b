# cython: language_level=3
"""One agent's tasks in one sweep: the order in which it takes them, and where it puts each.

A task is taken after its predecessors, whoever owns them. Only those constraints count whose other
variables have values, except that a resource or an all-different counts at once.
"""

from __future__ import annotations

from typing import Final

import numpy as np

from mpi_discsp.agent.constraints.best_value import BestValue
from mpi_discsp.agent.constraints.violation import Violation, Violations
from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Arena, Ints, Vec
from mpi_discsp.agent.core.codes import (
    DIFFERENCE,
    ENDLESS,
    INFINITY,
    LE,
    LINEAR,
    NO_DRAW,
    UNASSIGNED,
)
from mpi_discsp.agent.core.containers import Heap
from mpi_discsp.agent.core.network import Network
from mpi_discsp.model.arrays import IntArray, places_in
from mpi_discsp.model.start_times import StartTimes

FIRST_WINDOW: Final = 32  # Starts are tried a window at a time, each 4 times as wide as the last.
WINDOW_EFFORT: Final = 50_000  # A search among the values of one window is given up after this.
EARLIER_PLAN: Final = 2**50  # This puts an urgency below that of any deadline.
TAKEN: Final = -1
# These are the places in the scope of a precedence.
BEFORE: Final = 0
AFTER: Final = 1


class Placer:
    def __init__(self, network: Network, starts: StartTimes, wishes: IntArray) -> None:
        """A variable's wish is its value in an earlier plan, or UNASSIGNED."""
        arena = Arena()
        self._arena: Arena = arena
        self._network = network
        ids, mine = network.view.share.variable_ids, network.view.mine
        places = places_in(starts.tasks, ids)
        modes = places_in(ids, np.where(places >= 0, starts.modes[places], -1))
        self._wish = arena.ints(wishes)
        self._is_task = arena.ints(places >= 0)
        # A task without a mode that this agent may choose has -1 here.
        self.mode_of = arena.ints(np.where(mine[modes], modes, -1).astype(np.int32))
        self._broken = 0  # The start that was found last breaks so many constraints.
        assignment = np.full(network.variables, UNASSIGNED, np.int32)
        self.value: Ints = arena.ints(assignment)
        self._violations = Violations(network, assignment, False)
        self._choice = BestValue(network.domains, self._violations)
        self._unassigned = arena.new_ints(network.constraints, 0)  # It counts a scope's variables.
        self._is_tracked = arena.new_ints(network.constraints, 0)
        self._awaited = arena.new_ints(network.variables, 0)  # It counts predecessors, or is TAKEN.
        self._urgency = arena.new_longs(network.variables, 0)  # The task with the least goes first.
        self._ready = Heap(network.variables)
        self._first_waiting = 0
        self.remaining = 0  # So many own tasks have yet to be taken in this sweep.
        self.freed = Vec()  # The owners of these ghosts may have a task that has become ready.
        self.effort = 0
        self.checks = 0
        for c in range(network.constraints):
            self._unassigned[c] = self._network.arity(c)

    def assign(self, x: int, value: int) -> None:
        network = self._network
        old = self.value[x]
        if value == old:
            return
        self.value[x] = value
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            c = network.edge_constraint[edge]
            self._unassigned[c] -= old == UNASSIGNED
            if self._is_tracked[c]:
                violation: Violation = self._violations.of(c)
                violation.update(c, network.edge_other[edge], old)
                violation.take_effort()  # That depends on the order of the news, so it is not used.
        self.effort += network.edge_start[x + 1] - network.edge_start[x]

    def begin_sweep(self, by_deadline: bool) -> None:
        """Rank the tasks by their latest possible starts, or else by their present ones."""
        network = self._network
        self.remaining = 0
        self._first_waiting = 0
        for x in range(network.variables):
            self._urgency[x] = self._latest_start(x) if by_deadline else self.value[x]
        if by_deadline:
            self._hand_back_deadlines()
            self._keep_old_order()
        for x in range(network.variables):
            self._awaited[x] = self._count_links(x, AFTER)
            if self._is_task[x] and network.mine(x):
                self.remaining += 1
                self._offer(x)

    def _keep_old_order(self) -> None:
        """The tasks of an earlier plan come first, and in its order. So a delay is passed on to
        those that must make way, and none is delayed by more than that."""
        for x in range(self._network.variables):
            if self._wish[x] != UNASSIGNED:
                self._urgency[x] = self._wish[x] - EARLIER_PLAN

    def _link(self, x: int, edge: int, place: int) -> int:
        """Return the task at the other end if an edge is a precedence with x at a place, or -1."""
        network = self._network
        c = network.edge_constraint[edge]
        if network.kind[c] != DIFFERENCE or packing.flag(network.edge_band[edge]) != place:
            return -1
        y = network.edge_other[edge]
        return y if self._is_task[x] and self._is_task[y] and self._gap(c) >= 0 else -1

    def _gap(self, c: int) -> int:
        return 1 - self._network.band_low[self._network.band(c, 0)]

    def _count_links(self, x: int, place: int) -> int:
        count = 0
        for edge in range(self._network.edge_start[x], self._network.edge_start[x + 1]):
            count += self._link(x, edge, place) >= 0
        return count

    def _latest_start(self, x: int) -> int:
        network = self._network
        latest = network.domains.high(x)
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            c = network.edge_constraint[edge]
            if network.kind[c] == LINEAR and network.arity(c) == 1:
                parameters = network.read_parameters(c)
                relation = parameters.next()
                constant = parameters.next()
                if relation != LE or parameters.peek() > 0:
                    latest = min(latest, constant // parameters.peek())
        return latest

    def _hand_back_deadlines(self) -> None:
        """A task is as urgent as its successors make it, as far as they are in sight."""
        network = self._network
        settled = Vec()
        for x in range(network.variables):
            self._awaited[x] = self._count_links(x, BEFORE)
            if self._awaited[x] == 0:
                settled.push(x)
        while settled.size:
            x = settled.pop()
            for edge in range(network.edge_start[x], network.edge_start[x + 1]):
                y = self._link(x, edge, AFTER)
                if y >= 0:
                    latest = self._urgency[x] - self._gap(network.edge_constraint[edge])
                    self._urgency[y] = min(self._urgency[y], latest)
                    self._awaited[y] -= 1
                    if self._awaited[y] == 0:
                        settled.push(y)

    def _offer(self, x: int) -> None:
        if self._awaited[x] == 0:
            self._ready.put(x, -self._urgency[x])

    def note_taken(self, x: int) -> None:
        """A task, of this agent or another, has had its turn in this sweep."""
        network = self._network
        self._awaited[x] = TAKEN
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            y = self._link(x, edge, BEFORE)
            if y < 0 or self._awaited[y] == TAKEN:
                continue
            if network.mine(y):
                self._awaited[y] -= 1
                self._offer(y)
            elif network.mine(x):
                self.freed.push(y)

    def has_ready(self) -> bool:
        return self._ready.size > 0

    def force(self) -> None:
        """Make a task ready that waits on a cycle."""
        x = self._first_waiting
        while self._awaited[x] == TAKEN or not (self._is_task[x] and self._network.mine(x)):
            x += 1
        self._first_waiting = x
        self._ready.put(x, 0)

    def take_next(self) -> int:
        """Put the most urgent task that is ready in its place, and return it."""
        x = self._ready.top()
        self._ready.remove(x)
        self.remaining -= 1
        if self.value[x] != UNASSIGNED:
            self.assign(x, self._earliest(x, -INFINITY, 1))
        elif self._wish[x] == UNASSIGNED or not self._place_as_before(x):
            self._place_anew(x)
        self.note_taken(x)
        return x

    def _place_as_before(self, x: int) -> bool:
        """Keep a task's mode, and start it no earlier. Return False if that breaks something."""
        mode = self.mode_of[x]
        if mode >= 0 and self._wish[mode] == UNASSIGNED:
            return False
        self.assign(x, self._network.domains.high(x))
        if mode >= 0:
            self.assign(mode, self._wish[mode])
        start = self._earliest(x, self._wish[x], INFINITY)
        if self._broken or (mode >= 0 and self._count_broken_by_mode(mode, x)):
            return False
        self.assign(x, start)
        return True

    def _place_anew(self, x: int) -> None:
        """Of its modes, a task takes the one that breaks least, and then the one that starts first.

        An optional task is left out only if that breaks less.
        """
        domains = self._network.domains
        mode = self.mode_of[x]
        self.assign(x, domains.high(x))
        if mode < 0:
            self.assign(x, self._earliest(x, -INFINITY, INFINITY))
            return
        best_mode = 0
        best_merit = ENDLESS
        for value in range(domains.low(mode), domains.high(mode) + 1):
            self.assign(mode, value)
            start = self._earliest(x, -INFINITY, INFINITY)
            broken = self._broken + self._count_broken_by_mode(mode, x)
            merit = packing.pair(packing.flagged(broken, value < 0), start - domains.low(x))
            if merit < best_merit:
                best_mode = value
                best_merit = merit
        self.assign(mode, best_mode)
        self.assign(x, domains.low(x) + packing.low(best_merit))

    def _count_broken_by_mode(self, mode: int, x: int) -> int:
        """Count the violated constraints of a task's mode that its start has no part in."""
        network = self._network
        broken = 0
        for edge in range(network.edge_start[mode], network.edge_start[mode + 1]):
            c = network.edge_constraint[edge]
            if self._unassigned[c] == 0 and not network.has_band(c) and not self._is_on(c, x):
                violation: Violation = self._violations.of(c)
                broken += violation.check(c)
                self.effort += violation.take_effort()
        return broken

    def _is_on(self, c: int, x: int) -> bool:
        network = self._network
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            if network.edge_constraint[edge] == c:
                return True
        return False

    def _earliest(self, x: int, least: int, too_many: int) -> int:
        """Return the first value from `least` up to the present one that breaks the fewest.

        The present one stays if all the others break too many.
        """
        domains = self._network.domains
        choice = self._choice
        best = self.value[x]
        first = min(max(self._after_predecessors(x), least), best)
        width = FIRST_WINDOW
        while first <= self.value[x] and too_many > 0:
            last = domains.floor(x, min(first + width, self.value[x]))
            self._charge_window(x, first, last)
            choice.begin(first, NO_DRAW)
            choice.search(WINDOW_EFFORT)
            self.effort += choice.effort
            if choice.least < too_many:
                best = choice.best
                too_many = choice.least
            first = domains.ceiling(x, last + 1)
            width *= 4
        self._broken = too_many
        return best

    def _after_predecessors(self, x: int) -> int:
        network = self._network
        first = network.domains.low(x)
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            y = self._link(x, edge, AFTER)
            if y >= 0 and self.value[y] != UNASSIGNED:
                first = max(first, self.value[y] + self._gap(network.edge_constraint[edge]))
        return network.domains.ceiling(x, first)

    def _charge_window(self, x: int, first: int, last: int) -> None:
        network = self._network
        choice = self._choice
        choice.reset(x, first, last)
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            c = network.edge_constraint[edge]
            band = network.edge_band[edge]
            self.checks += 1
            self.effort += 1
            if band >= 0:
                if self._unassigned[c] == 0:
                    other = self.value[network.edge_other[edge]]
                    low = other + network.band_low[band]
                    choice.costs.add(low, other + network.band_high[band], 1, 0)
                continue
            violation: Violation = self._violations.of(c)
            if self._unassigned[c] and not violation.accepts_partial():
                continue
            if not self._is_tracked[c]:
                self._is_tracked[c] = 1
                violation.check(c)
            if not violation.charge_clashes(c, network.edge_other[edge], choice.costs):
                choice.defer(c, network.edge_other[edge], 1)
            self.effort += violation.take_effort()
