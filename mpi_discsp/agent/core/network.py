# cython: language_level=3
"""An agent's view as a constraint network that compiled code can walk. It never changes.

An edge joins a variable to a constraint on it. The three binary kinds all forbid a band of
differences: along an edge from x to y, `band_low <= x - y <= band_high` is the violation.
"""

from __future__ import annotations

from mpi_discsp.agent.core.arena import Arena
from mpi_discsp.agent.core.codes import DIFFERENCE, DISJUNCTION, FAR, NOT_EQUAL
from mpi_discsp.agent.core.domains import Domains
from mpi_discsp.agent.core.lowering import lowered
from mpi_discsp.model.view import View


class Network:
    def __init__(self, view: View) -> None:
        arena = Arena()
        share = view.share
        columns = lowered(share.constraints)
        self._arena: Arena = arena
        self.view = view
        self.agent: int = view.agent
        self.variables: int = len(share.owner)
        self.constraints: int = len(columns)
        self.edges: int = len(columns.scopes)
        self.domains = Domains(share)
        self.owner = arena.ints(share.owner)
        self.variable_id = arena.ints(share.variable_ids)
        self.constraint_id = arena.ints(share.constraint_ids)
        self.kind = arena.ints(columns.kinds)
        self.scope_start = arena.ints(columns.scope_offsets)
        self.scope = arena.ints(columns.scopes)
        self.row = arena.ints(columns.parameter_row)
        self.row_start = arena.longs(columns.parameter_offsets)
        self.parameters = arena.longs(columns.parameters)
        self.public = arena.new_ints(self.variables, 0)
        self.edge_start = arena.new_ints(self.variables + 2, 0)
        self.edge_constraint = arena.new_ints(self.edges, 0)
        self.edge_band = arena.new_ints(self.edges, -1)  # -1 unless the kind is binary
        self.edge_other = arena.new_ints(self.edges, 0)  # y; without a band, x's place in the scope
        self.band_low = arena.new_longs(6 * len(columns.parameter_offsets), 0)
        self.band_high = arena.new_longs(6 * len(columns.parameter_offsets), 0)
        self._link()

    def mine(self, x: int) -> bool:
        return self.owner[x] == self.agent

    def arity(self, c: int) -> int:
        return self.scope_start[c + 1] - self.scope_start[c]

    def variable(self, c: int, place: int) -> int:
        return self.scope[self.scope_start[c] + place]

    def parameter(self, c: int, place: int) -> int:
        return self.parameters[self.row_start[self.row[c]] + place]

    def keeps(self, c: int) -> bool:
        """Whether this agent is the one, of a constraint's owners, that counts and reports it."""
        return self.owner[self.scope[self.scope_start[c]]] == self.agent

    def is_public(self, c: int) -> bool:
        for at in range(self.scope_start[c], self.scope_start[c + 1]):
            if self.owner[self.scope[at]] != self.agent:
                return True
        return False

    def band(self, c: int) -> int:
        """A binary constraint's band, seen from its first variable. The next is the reverse."""
        return 6 * self.row[c] + 2 * self.kind[c]

    def find(self, variable_id: int) -> int:
        """The variable with this number in the problem, or -1 if it is out of sight."""
        first = 0
        stop = self.variables
        while first < stop:
            middle = (first + stop) >> 1
            if self.variable_id[middle] < variable_id:
                first = middle + 1
            else:
                stop = middle
        return first if first < self.variables and self.variable_id[first] == variable_id else -1

    def _link(self) -> None:
        for at in range(self.edges):
            self.edge_start[self.scope[at] + 2] += 1
        for x in range(self.variables):
            self.edge_start[x + 2] += self.edge_start[x + 1]
        for c in range(self.constraints):
            first = self.scope_start[c]
            public = self.is_public(c)
            if self.kind[c] <= DISJUNCTION:
                self._measure_band(c)
            for place in range(self.arity(c)):
                x = self.scope[first + place]
                edge = self.edge_start[x + 1]
                self.edge_start[x + 1] += 1
                self.edge_constraint[edge] = c
                self.edge_other[edge] = place
                if public:
                    self.public[x] = 1
                if self.kind[c] <= DISJUNCTION:
                    self.edge_other[edge] = self.scope[first + 1 - place]
                    self.edge_band[edge] = self.band(c) + place

    def _measure_band(self, c: int) -> None:
        gap = self.parameter(c, 0)
        low = -gap if self.kind[c] == NOT_EQUAL else 1 - gap
        high = low
        if self.kind[c] != NOT_EQUAL:
            high = 4 * FAR if self.kind[c] == DIFFERENCE else self.parameter(c, 1) - 1
        band = self.band(c)
        self.band_low[band] = low
        self.band_high[band] = high
        self.band_low[band + 1] = -high
        self.band_high[band + 1] = -low
