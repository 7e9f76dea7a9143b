# cython: language_level=3
"""Propagates one agent's constraints, and the nogoods, along the trail.

An agent that catches up late infers at the present level what belongs to an earlier one, and a
backjump loses that. So the engine remembers the trail sizes at which it had nothing left to infer,
and after a cut goes over the entries since the last of them again.
"""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core.codes import LOW, WORD
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.learning.arcs import Arcs
from mpi_discsp.agent.learning.catalog import Catalog, Handles
from mpi_discsp.agent.learning.clauses import Clauses, Nogoods
from mpi_discsp.agent.learning.layout import (
    BEFORE,
    ENTRY,
    EQUALITY,
    INTEGER,
    LITERAL,
    PARENT,
    RECORD,
    ROLE,
    TRUE,
)
from mpi_discsp.agent.learning.lists import Lists
from mpi_discsp.agent.learning.propagators import Propagator
from mpi_discsp.agent.learning.trail import Trail
from mpi_discsp.agent.learning.values import Values
from mpi_discsp.model.arrays import IntArray

OWNER_BITS: Final = 62


class Engine:
    def __init__(self, network: Network, handles: Handles, assignment: IntArray) -> None:
        self.network = network
        self.trail = Trail()
        self.clauses = Clauses(self.trail)
        self.nogoods = Nogoods(self.trail)
        self.arcs = Arcs(self.trail)
        self.catalog = Catalog(network, self.clauses, handles, assignment)
        self.values = Values(self.catalog)
        self._propagators: list[Propagator] = []
        self._wakes = Lists()  # by side: a propagator, its owners
        self._queue = Vec()
        self._served = 0  # of the queue
        self._head = -1  # the next entry to propagate; -1 until the first bounds have been too
        self._fixpoints = Vec()
        self._vouched = 0  # entries that the token's last holder has propagated
        self._voucher = 0  # its bit

    def install(self, propagator: Propagator, c: int) -> int:
        """Add a propagator for a constraint, or for -1, and return its number."""
        self._propagators.append(propagator)
        for place in range(self.network.arity(c) if c >= 0 else 0):
            propagator.owners |= self._bit(self.network.owner[self.network.variable(c, place)])
        if propagator.condition != TRUE:
            self.wake_on(propagator.condition & LOW, len(self._propagators) - 1)
        return len(self._propagators) - 1

    def wake_on(self, side: int, number: int) -> None:
        propagator: Propagator = self._propagators[number]
        self._wakes.add(side, number, propagator.owners)

    def _bit(self, agent: int) -> int:
        return (WORD >> 32) << agent if agent < OWNER_BITS else 0

    def vouch(self, agent: int) -> None:
        """An agent has propagated the whole trail, so the constraints shared with it can rest."""
        self._vouched = self.trail.size
        self._voucher = self._bit(agent)

    def start_over(self) -> None:
        """Constraints have been added."""
        self._fixpoints.size = 0
        self._head = -1

    def cut(self, size: int) -> None:
        self.trail.cut(size)
        self._clear_queue()
        self._vouched = 0
        fixpoints = self._fixpoints
        while fixpoints.size and fixpoints.data[fixpoints.size - 1] > size:
            fixpoints.size -= 1
        self._head = fixpoints.data[fixpoints.size - 1] if fixpoints.size else -1

    def _clear_queue(self) -> None:
        for at in range(self._served, self._queue.size):
            propagator: Propagator = self._propagators[self._queue.data[at]]
            propagator.queued = False
        self._queue.size = 0
        self._served = 0

    def is_at_fixpoint(self) -> bool:
        return self._head == self.trail.size and self._served == self._queue.size

    def propagate(self, checks: int) -> bool:
        """Go on to a fixpoint, or for about so many checks. False on a conflict."""
        trail = self.trail
        stop = trail.checks + checks
        if self._head < 0 and not self._prime():
            return False
        while trail.checks < stop:
            if self._head < trail.size:
                self._head += 1
                if not self._follow(self._head - 1):
                    return False
            elif self._served < self._queue.size:
                propagator: Propagator = self._propagators[self._queue.data[self._served]]
                propagator.queued = False
                self._served += 1
                if not propagator.propagate():
                    return False
            else:
                self._clear_queue()
                fixpoints = self._fixpoints
                if fixpoints.size == 0 or fixpoints.data[fixpoints.size - 1] < trail.size:
                    fixpoints.push(trail.size)
                break
        return True

    def _prime(self) -> bool:
        self._head = 0
        for number in range(len(self._propagators)):
            self._enqueue(number)
        units = self.clauses.post_units() and self.nogoods.clauses.post_units()
        return units and self.arcs.propagate_all()

    def _enqueue(self, number: int) -> None:
        propagator: Propagator = self._propagators[number]
        if not propagator.queued:
            propagator.queued = True
            self._queue.push(number)

    def _follow(self, position: int) -> bool:
        trail = self.trail
        literal = trail.entries.data[position * ENTRY + LITERAL]
        before = trail.entries.data[position * ENTRY + BEFORE]
        side = literal & LOW
        if before >= literal >> 32:
            return True
        if not self.nogoods.clauses.propagate(side, before, literal >> 32):
            return False
        record = (side >> 1) * RECORD
        if self.catalog.records.data[record + PARENT] < 0:
            return True
        role = self.catalog.records.data[record + ROLE]
        if role == EQUALITY:
            if not (
                self.values.on_excluded(side >> 1) if side & 1 else self.values.on_chosen(side >> 1)
            ):
                return False
        elif role == INTEGER and not self.values.on_bound(side, before):
            return False
        if not self.clauses.propagate(side, before, literal >> 32):
            return False
        if side < self._wakes.count:
            resting = self._voucher if position < self._vouched else 0
            wakes = self._wakes.pool.data
            for at in range(
                self._wakes.heads.data[3 * side], self._wakes.heads.data[3 * side + 1], 2
            ):
                if not wakes[at + 1] & resting:
                    self._enqueue(wakes[at])
        return trail.tops.data[side] != position or self.arcs.propagate(side)
