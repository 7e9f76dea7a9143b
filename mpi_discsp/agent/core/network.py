# cython: language_level=3
"""An agent's view of the flat problem, as a constraint network that compiled code can walk.

It never changes. Throughout the agents, `x` and `y` are variables and `c` is a constraint, numbered
from 0 within the network. An *id* is the number in the whole flat problem.

An *edge* joins a variable to a constraint on it. The three binary kinds all forbid a *band* of
differences: along an edge from x to y, `band_low <= x - y <= band_high` is the violation. They come
in millions, so hot loops test their bands directly and need no code of the kind's own.
"""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Arena, Reader, Vec
from mpi_discsp.agent.core.codes import DIFFERENCE, DISJUNCTION, INFINITY, NOT_EQUAL
from mpi_discsp.agent.core.containers import IntMap
from mpi_discsp.agent.core.domains import Domains
from mpi_discsp.model.view import View

BINARY_KINDS: Final = 3
SHORT_SCOPE: Final = 8  # The owners of a longer one are listed once and kept.


class Network:
    def __init__(self, view: View) -> None:
        arena = Arena()
        share = view.share
        columns = share.constraints
        bands = 2 * BINARY_KINDS * len(columns.parameter_offsets)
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
        self.row = arena.ints(columns.parameter_row)  # Equal parameters share a row.
        self.row_start = arena.longs(columns.parameter_offsets)
        self.parameters = arena.longs(columns.parameters)
        self.public = arena.new_ints(self.variables, 0)
        self.edge_start = arena.new_ints(self.variables + 2, 0)
        self.edge_constraint = arena.new_ints(self.edges, 0)
        self.edge_band = arena.new_ints(self.edges, -1)  # It is -1 unless the kind is binary.
        # With a band this is the other variable. Without one it is this one's place in the scope.
        self.edge_other = arena.new_ints(self.edges, 0)
        self.band_low = arena.new_longs(bands, 0)
        self.band_high = arena.new_longs(bands, 0)
        self.indexes: dict[int, object] = {}  # A kind may keep here what it derives from a row.
        self._reader = Reader()
        self._owners = Vec()
        self._kept_owners = Vec()  # Each list begins with its length.
        self._kept_at = IntMap()
        self._link()

    def arity(self, c: int) -> int:
        return self.scope_start[c + 1] - self.scope_start[c]

    def variable(self, c: int, place: int) -> int:
        assert 0 <= place < self.arity(c)
        return self.scope[self.scope_start[c] + place]

    def read_parameters(self, c: int) -> Reader:
        """Return a reader of a constraint's parameters, which is valid until the next call."""
        row = self.row[c]
        self._reader.open(self.parameters, self.row_start[row], self.row_start[row + 1])
        return self._reader

    def has_band(self, c: int) -> bool:
        return self.kind[c] < BINARY_KINDS

    def band(self, c: int, place: int) -> int:
        """Return a binary constraint's band as seen from a place, which is the band's flag."""
        return packing.flagged(BINARY_KINDS * self.row[c] + self.kind[c], place)

    def mine(self, x: int) -> bool:
        return self.owner[x] == self.agent

    def keeper(self, c: int) -> int:
        """Return the agent that, of a constraint's owners, counts and reports it."""
        return self.owner[self.scope[self.scope_start[c]]]

    def is_public(self, c: int) -> bool:
        for at in range(self.scope_start[c], self.scope_start[c + 1]):
            if self.owner[self.scope[at]] != self.agent:
                return True
        return False

    def other_owners(self, c: int) -> Vec:
        """Return the other agents in a scope, perhaps with repeats. It lasts until the next call.

        The time does not grow with the scope, so each variable of a long one may ask.
        """
        self._owners.clear()
        if self.arity(c) <= SHORT_SCOPE:
            for at in range(self.scope_start[c], self.scope_start[c + 1]):
                if not self.mine(self.scope[at]):
                    self._owners.push(self.owner[self.scope[at]])
            return self._owners
        if self._kept_at.get(c) < 0:
            self._keep_owners(c)
        start = self._kept_at.get(c)
        for index in range(self._kept_owners.at(start)):
            self._owners.push(self._kept_owners.at(start + 1 + index))
        return self._owners

    def _keep_owners(self, c: int) -> None:
        start = self._kept_owners.size
        self._kept_at.put(c, start)
        self._kept_owners.push(0)
        seen = IntMap()
        for at in range(self.scope_start[c], self.scope_start[c + 1]):
            owner = self.owner[self.scope[at]]
            if owner != self.agent and seen.get(owner) < 0:
                seen.put(owner, 0)
                self._kept_owners.push(owner)
        self._kept_owners.set(start, seen.size)

    def find(self, variable_id: int) -> int:
        """Return the variable with an id, or -1 if it is out of sight."""
        first = 0
        stop = self.variables
        while first < stop:
            middle = packing.half(first + stop)
            if self.variable_id[middle] < variable_id:
                first = middle + 1
            else:
                stop = middle
        return first if first < self.variables and self.variable_id[first] == variable_id else -1

    def _link(self) -> None:
        """Sort the edges by variable, by counting. Each variable's are in order of constraint."""
        for at in range(self.edges):
            self.edge_start[self.scope[at] + 2] += 1
        for x in range(self.variables):
            self.edge_start[x + 2] += self.edge_start[x + 1]
        for c in range(self.constraints):
            public = self.is_public(c)
            if self.has_band(c):
                self._set_bands(c)
            for place in range(self.arity(c)):
                x = self.variable(c, place)
                edge = self.edge_start[x + 1]
                self.edge_start[x + 1] += 1
                self.edge_constraint[edge] = c
                self.edge_other[edge] = place
                if public:
                    self.public[x] = 1
                if self.has_band(c):
                    self.edge_other[edge] = self.variable(c, 1 - place)
                    self.edge_band[edge] = self.band(c, place)

    def _set_bands(self, c: int) -> None:
        gaps = self.read_parameters(c)
        if self.kind[c] == NOT_EQUAL:
            low = -gaps.next()
            high = low
        elif self.kind[c] == DIFFERENCE:
            low = 1 - gaps.next()
            high = 4 * INFINITY
        else:
            assert self.kind[c] == DISJUNCTION
            low = 1 - gaps.next()
            high = gaps.next() - 1
        self.band_low[self.band(c, 0)] = low
        self.band_high[self.band(c, 0)] = high
        self.band_low[self.band(c, 1)] = -high
        self.band_high[self.band(c, 1)] = -low
