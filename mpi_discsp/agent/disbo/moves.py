# cython: language_level=3
"""What one agent does to its variables in steps 0 to 4 of DisBO."""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Arena, Vec
from mpi_discsp.agent.core.containers import Heap
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.disbo.conflict_table import ConflictTable
from mpi_discsp.agent.disbo.ghosts import Ghosts
from mpi_discsp.model.arrays import IntArray

SLICE: Final = 200_000  # A long revision returns to its caller after this much effort.
SEED_SALT: Final = 0x45D9F3B


class Moves:
    def __init__(self, table: ConflictTable, ghosts: Ghosts) -> None:
        self._table = table
        self._network: Network = table.network
        self._ghosts = ghosts
        self._arena = Arena()
        self._improvable = Heap(self._network.variables)  # It ranks private variables by gain.
        self._listed = self._arena.new_ints(self._network.variables, 0)
        self._rivals = Vec()  # These ghosts have a proposal.
        self.proposers = Vec()  # These public variables have a gain.
        self.count = 0

    def initialise(self, seed: int) -> None:
        """Take step 0. A variable's random value depends on the seed and on its id alone."""
        network = self._network
        salt = packing.scrambled(packing.high(seed)) ^ packing.low(seed) ^ SEED_SALT
        salt = packing.scrambled(salt)
        for x in range(network.variables):
            if network.mine(x):
                draw = packing.scrambled(network.variable_id[x] + 1)
                draw = packing.scrambled(packing.low(draw + salt))
                value = network.domains.value_at(x, packing.high(draw * network.domains.size(x)))
                self._table.value[x] = value

    def announce_values(self) -> None:
        for x in range(self._network.variables):
            self._ghosts.announce(x, self._table.value[x])

    def recover(self, stale: IntArray) -> None:
        """Rebuild the gains from restored values and weights, as they were between two cycles."""
        self._table.survey()
        while self._table.stale_private.size:
            self._table.rate(self._table.stale_private.pop())
        self.rate_public()
        for x in stale.tolist():
            self._table.mark_stale(x)

    def revise_private(self) -> bool:
        """Take step 1, best move first as in Algorithm 1. Returns False if there is more to do."""
        table = self._table
        stop = table.effort + SLICE
        while table.effort < stop:
            if table.stale_private.size:
                x = table.next_of(table.stale_private)
                listed = table.gain[x] > 0
                gain = table.rate(x)
                if gain > 0:
                    self._improvable.put(x, gain)
                elif listed:
                    self._improvable.remove(x)
            elif self._improvable.size:
                self._move(self._improvable.top())
                table.settle()
            else:
                return True
        return False

    def rate_public(self) -> None:
        table = self._table
        while table.stale_public.size:
            x = table.next_of(table.stale_public)
            if table.rate(x) > 0 and not self._listed[x]:
                self._listed[x] = 1
                self.proposers.push(x)

    def propose(self) -> None:
        """Take step 2: announce the gain of every public variable that has one."""
        self.rate_public()
        kept = 0
        for at in range(self.proposers.size):
            x = self.proposers.at(at)
            if self._table.gain[x] > 0:
                self.proposers.set(kept, x)
                kept += 1
                self._ghosts.announce(x, self._table.gain[x])
            else:
                self._listed[x] = 0
        self.proposers.truncate(kept)

    def hear_proposal(self, ghost: int, gain: int) -> None:
        self._table.gain[ghost] = gain
        self._rivals.push(ghost)

    def move_winners(self) -> None:
        """Take steps 3 and 4: every variable that beats all its neighbours moves."""
        for at in range(self.proposers.size):
            x = self.proposers.at(at)
            if self._wins(x):
                self._move(x)
                self._ghosts.announce(x, self._table.value[x])
        while self._rivals.size:
            self._table.gain[self._rivals.pop()] = 0

    def _move(self, x: int) -> None:
        assert self._network.mine(x) and self._table.gain[x] > 0
        self._table.assign(x, self._table.best[x])
        self._table.mark_stale(x)
        self.count += 1

    def _wins(self, x: int) -> bool:
        network = self._network
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            if network.edge_band[edge] >= 0:
                if self._beats(network.edge_other[edge], x):
                    return False
                continue
            c = network.edge_constraint[edge]
            for at in range(network.scope_start[c], network.scope_start[c + 1]):
                if self._beats(network.scope[at], x):
                    return False
        return True

    def _beats(self, y: int, x: int) -> bool:
        """Ties go to the smaller agent, then to the smaller variable."""
        gain = self._table.gain
        owner = self._network.owner
        if gain[y] != gain[x]:
            return gain[y] > gain[x]
        return owner[y] < owner[x] or (owner[y] == owner[x] and y < x)
