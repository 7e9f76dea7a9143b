# cython: language_level=3
"""The variable order of the chronological search, of which each agent knows its own links."""

from __future__ import annotations

from bisect import bisect_right

import numpy as np

from mpi_discsp.agent.core.arrays import Arena
from mpi_discsp.agent.core.containers import IntMap
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.core.search import SearchContext
from mpi_discsp.agent.disbt.actions import ACTION, DEPTH, EXTEND, FIRST, FROM, REGISTERS, TRY
from mpi_discsp.model.arrays import IntArray


class Order:
    """A fixed order: agent by agent, and within an agent as in the problem."""

    def __init__(self, context: SearchContext) -> None:
        arena = Arena()
        self._arena: Arena = arena
        self.context = context
        self.network: Network = context.network
        self.registers: IntArray = np.zeros(REGISTERS, np.int64)
        self.register = arena.longs(self.registers)
        self.next_holder: int = context.network.agent
        self.complete = False  # Every variable has joined.
        self.links: IntArray = np.full((3, self.network.variables), -1, np.int32)
        self.position = arena.ints(self.links[0])
        self.predecessor = arena.ints(self.links[1])  # It owns Pred(x), or is -1 for NIL.
        self.successor = arena.ints(self.links[2])
        self._at = IntMap()
        self._unplaced = 0  # No own variable before this one is still to join.

    def positions(self) -> IntArray:
        """Return each variable's position in the order, or -1."""
        return np.asarray(self.links[0])

    def go(self, holder: int, action: int) -> None:
        self.next_holder = holder
        self.register[ACTION] = action
        self.register[FROM] = self.network.agent

    def at(self, position: int) -> int:
        """Return the agent's variable at a position, or -1."""
        return self._at.get(position)

    def place(self, x: int, position: int, predecessor: int) -> None:
        assert self.network.mine(x) and self.position[x] < 0
        self.position[x] = position
        self.predecessor[x] = predecessor
        self._at.put(position, x)

    def first_unplaced(self) -> int:
        while self._unplaced < self.network.variables:
            if self.network.mine(self._unplaced) and self.position[self._unplaced] < 0:
                return self._unplaced
            self._unplaced += 1
        return -1

    def member_after(self, agent: int) -> int:
        members = self.context.team.members
        seat = bisect_right(members, agent)
        return members[seat] if seat < len(members) else -1

    def start(self, focus: int) -> None:
        self.go(self.member_after(-1), EXTEND)

    def start_at(self, agent: int) -> None:
        self.start(-1)

    def current(self) -> int:
        """Return the variable to label."""
        depth = self.register[DEPTH]
        if self.at(depth) < 0:
            predecessor = self.register[FROM] if depth > self.register[FIRST] else -1
            self.place(self.first_unplaced(), depth, predecessor)
        return self.at(depth)

    def grow(self, x: int) -> None:
        """Find a successor for the last variable, if there is one, and then have values tried."""
        me = self.network.agent
        self.successor[x] = me if self.first_unplaced() >= 0 else self.member_after(me)
        self.go(me, TRY)

    def leave_component(self) -> None:
        """The last variable has no successor, and a value."""
        self.complete = True

    def act(self) -> None:
        """Take one of the actions that only growing the order needs."""
        raise NotImplementedError

    def save(self) -> dict[str, IntArray]:
        return {"registers": self.registers, "links": self.links.reshape(-1)}

    def restore(self, saved: dict[str, IntArray]) -> None:
        self.registers[:] = saved["registers"]
        self.links[:] = saved["links"].reshape(3, -1)
        for x in range(self.network.variables):
            if self.position[x] >= 0 and self.network.mine(x):
                self._at.put(self.position[x], x)
