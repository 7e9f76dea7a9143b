# cython: language_level=3
"""Works out which agents each new trail entry concerns, and so who is due for a visit."""

from __future__ import annotations

from typing import Final

import numpy as np

from mpi_discsp.agent.core.arrays import Arena, Vec
from mpi_discsp.agent.core.containers import IntMap
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.literals import AUXILIARY
from mpi_discsp.agent.lcg.solver import Solver
from mpi_discsp.agent.lcg.trail import Trail
from mpi_discsp.agent.lcg.variables import Variables
from mpi_discsp.agent.token.names import VariableMap
from mpi_discsp.agent.token.sync_table import SyncTable
from mpi_discsp.model.arrays import IntArray

POSITIONS_PER_TICK: Final = 2**24  # A time of joining orders by the clock, and then by position.


class Audience:
    """An entry on another agent's variable concerns that agent. An entry on an own variable
    concerns the other owners of the constraints on it. So news spreads through the owner."""

    def __init__(self, solver: Solver, names: VariableMap, sync: SyncTable) -> None:
        self._network: Network = solver.network
        self._trail: Trail = solver.trail
        self._variables: Variables = solver.variables
        self._names = names
        self._sync = sync
        self._noted = 0  # So many entries have been dealt with.
        self._arena = Arena()
        self._list_start = self._arena.new_ints(self._network.variables, -1)
        self._agents = Vec()  # Each variable's list ends with -1.
        self._last_listed = IntMap()  # It gives the last variable whose list has an agent.
        self._has_joined = self._arena.new_ints(self._network.variables, 0)
        self.joined = Vec()  # These own variables have had an entry above level 0.
        self._joined_at = Vec()

    def on_backjump(self, size: int) -> None:
        self._noted = min(self._noted, size)

    def note_new_entries(self, clock: int) -> None:
        network = self._network
        for position in range(self._noted, self._trail.size):
            variable = lit.variable(self._trail.entries.at(position).literal)
            identity = self._names.identity(variable)
            record = self._variables.records.at(variable)
            if identity.host != network.agent:
                if identity.host >= 0:
                    self._sync.mark_due(identity.host, position)
            elif record.parent < 0:
                continue
            elif record.role != AUXILIARY:
                self._note_own_variable(record.parent, position, clock)
            elif not identity.private:
                last = network.variable(record.parent, network.arity(record.parent) - 1)
                self._sync.mark_due(network.owner[last], position)
        self._noted = self._trail.size

    def _note_own_variable(self, x: int, position: int, clock: int) -> None:
        if self._list_start[x] < 0:
            self._list_agents(x)
        if not self._has_joined[x] and self._trail.size_at(0) <= position:
            self._has_joined[x] = 1
            self.joined.push(x)
            self._joined_at.push(clock * POSITIONS_PER_TICK + min(position, POSITIONS_PER_TICK - 1))
        index = self._list_start[x]
        while self._agents.at(index) >= 0:
            self._sync.mark_due(self._agents.at(index), position)
            index += 1

    def _list_agents(self, x: int) -> None:
        network = self._network
        agents = self._agents
        self._list_start[x] = agents.size
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            owners = network.other_owners(network.edge_constraint[edge])
            for index in range(owners.size):
                if self._last_listed.get(owners.at(index)) != x:
                    self._last_listed.put(owners.at(index), x)
                    agents.push(owners.at(index))
        agents.push(-1)

    def joined_rows(self) -> IntArray:
        """Return rows of a time and a variable, with the first time for each variable."""
        rows = np.column_stack([self._joined_at.to_array(), self.joined.to_array()])
        return rows[np.unique(rows[:, 1], return_index=True)[1]]

    def restore_joined(self, rows: IntArray) -> None:
        self._joined_at.load(rows[:, 0])
        self.joined.load(rows[:, 1])
