# cython: language_level=3
"""Chooses the next decision: the most active literal that is still open.

An *atom* is something to decide. The first atoms are the network's variables, each to be given its
saved value; the weights rank these. The others are the Booleans and bounds that conflicts have
named.
"""

from __future__ import annotations

from typing import Final

import numpy as np
from numpy.typing import NDArray

from mpi_discsp.agent.core.arena import Arena, Floats
from mpi_discsp.agent.core.codes import LOW, WORD
from mpi_discsp.agent.core.containers import Heap, IntMap, Vec
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.learning.catalog import Catalog
from mpi_discsp.agent.learning.layout import (
    ATOM,
    ENTRY,
    EQUALITY,
    HOST,
    INTEGER,
    LITERAL,
    NONE,
    PARENT,
    PHASE,
    RECORD,
    ROLE,
    VALUE,
)
from mpi_discsp.agent.learning.trail import Trail

GROWTH: Final = 1.0526  # of a bump, per conflict: activities decay by 0.95
KEEN: Final = 0.3  # the holder decides while its best is within this share of the best anywhere
HUGE: Final = 1e100


class Brancher:
    def __init__(self, catalog: Catalog) -> None:
        self._catalog = catalog
        self._network: Network = self._catalog.network
        self._trail: Trail = self._catalog.trail
        self._literals = Vec()  # by atom, after the variables
        self._atoms = IntMap()  # of bounds
        self._capacity: int = self._network.variables + 64
        self._arena = Arena()
        self._activity: Floats = self._arena.floats(np.zeros(self._capacity))
        self._near = Heap(self._capacity)  # the atoms that this agent can decide
        self._far = Heap(self._capacity)
        self._closed = Vec()  # atom, the trail's size when it was found closed
        self._increment = 1.0
        self.earliest = False  # whether an integer takes its least value, whatever was saved

    def seed(self, priorities: NDArray[np.float64]) -> None:
        """Rank the variables, by numbers from 0 to 1. A ghost at 0 is left to its owner."""
        arena = Arena()
        given = arena.floats(priorities)
        for x in range(self._network.variables):
            if given[x] > 0 or self._network.mine(x):
                self._activity[x] = given[x] * self._increment
                self._near.put(x, self._activity[x])

    def bump(self, literal: int) -> None:
        variable = (literal & LOW) >> 1
        record = self._catalog.records.data
        if record[variable * RECORD + ROLE] == INTEGER:
            literal = self._trail.negation(literal) if literal & 1 else literal
            atom = self._atoms.get(literal)
            if atom < 0:
                atom = self._add_atom(literal)
                self._atoms.put(literal, atom)
        else:
            atom = record[variable * RECORD + ATOM]
            if atom < 0:
                atom = self._add_atom(WORD + 2 * variable)
                record[variable * RECORD + ATOM] = atom
        self._activity[atom] += self._increment
        heap = self._near if record[variable * RECORD + PARENT] >= 0 else self._far
        if heap.has(atom):
            heap.put(atom, self._activity[atom])

    def _add_atom(self, literal: int) -> int:
        atom = self._network.variables + self._literals.size
        if atom == self._capacity:
            self._widen()
        self._literals.push(literal)
        self._reopen(atom)
        return atom

    def _widen(self) -> None:
        arena = Arena()
        capacity = self._capacity + max(self._literals.size, self._capacity // 8)
        activity = arena.floats(np.zeros(capacity))
        for atom in range(self._capacity):
            activity[atom] = self._activity[atom]
        self._activity = activity
        self._arena = arena
        self._capacity = capacity
        self._near.widen(capacity)
        self._far.widen(capacity)

    def _variable(self, atom: int) -> int:
        if atom < self._network.variables:
            return atom + 1
        return (self._literals.data[atom - self._network.variables] & LOW) >> 1

    def _reopen(self, atom: int) -> None:
        heap = self._near if self._catalog.get(self._variable(atom), PARENT) >= 0 else self._far
        heap.put(atom, self._activity[atom])

    def decay(self) -> None:
        self._age(GROWTH)

    def lose_interest(self) -> None:
        """Let whatever comes next outrank all that has been active."""
        self._age(1e9)

    def _age(self, factor: float) -> None:
        self._increment *= factor
        if self._increment > HUGE:
            for atom in range(self._capacity):
                self._activity[atom] *= 1 / HUGE
            self._near.scale(1 / HUGE)
            self._far.scale(1 / HUGE)
            self._increment *= 1 / HUGE

    def before_cut(self, size: int) -> None:
        """Save the values that are about to be undone, and reopen their atoms."""
        self.save_phases(size)
        while self._closed.size and self._closed.data[self._closed.size - 1] > size:
            self._closed.size -= 2
            self._reopen(self._closed.data[self._closed.size])

    def save_phases(self, start: int) -> None:
        entries = self._trail.entries.data
        bounds = self._trail.bounds.data
        records = self._catalog.records.data
        for position in range(start, self._trail.size):
            variable = (entries[position * ENTRY + LITERAL] & LOW) >> 1
            low = bounds[2 * variable]
            if low + bounds[2 * variable + 1] == 0:
                at = variable * RECORD
                records[at + PHASE] = low
                if low and records[at + ROLE] == EQUALITY and records[at + PARENT] >= 0:
                    records[(records[at + PARENT] + 1) * RECORD + PHASE] = records[at + VALUE]

    def choose(self) -> int:
        """The best literal that this agent can decide, or NONE once all its variables have
        values."""
        while self._near.size:
            literal = self._decision(self._near.top())
            if literal != NONE:
                return literal
            self._close(self._near)
        return NONE

    def keener_agent(self) -> int:
        """After `choose`: the host of an atom that is out of sight and far more active."""
        while self._far.size and KEEN * self._far.top_priority() > self._near.top_priority():
            atom = self._far.top()
            host = self._catalog.get(self._variable(atom), HOST)
            is_open = self._decision(atom) != NONE
            self._close(self._far)
            if is_open and host >= 0:
                return host
        return -1

    def _close(self, heap: Heap) -> None:
        self._closed.push(heap.top())
        self._closed.push(self._trail.size)
        heap.remove(heap.top())

    def _decision(self, atom: int) -> int:
        if atom < self._network.variables:
            return self._value_for(atom)
        literal = self._literals.data[atom - self._network.variables]
        if self._trail.is_true(literal) or self._trail.is_false(literal):
            return NONE
        variable = (literal & LOW) >> 1
        if self.earliest and self._catalog.get(variable, ROLE) == INTEGER:
            return self._trail.negation(literal)
        return (
            literal
            if self._catalog.get(variable, PHASE) >= literal >> 32
            else self._trail.negation(literal)
        )

    def _value_for(self, x: int) -> int:
        catalog = self._catalog
        saved = catalog.get(x + 1, PHASE)
        if catalog.uses_bounds(x):
            low = self._trail.bounds.data[2 * x + 2]
            high = -self._trail.bounds.data[2 * x + 3]
            if low == high:
                return NONE
            if low < saved and not self.earliest:
                return min(saved, high) * WORD + 2 * x + 2
            return -low * WORD + 2 * x + 3
        choice = NONE
        for index in range(self._network.domains.size(x)):
            literal = catalog.equality(x, index)
            if self._trail.is_true(literal):
                return NONE
            is_saved = catalog.get((literal & LOW) >> 1, VALUE) == saved
            if (choice == NONE or is_saved) and not self._trail.is_false(literal):
                choice = literal
        return choice

    def value(self, x: int) -> int:
        """Of a variable that has one."""
        if not self._catalog.uses_bounds(x):
            for index in range(self._network.domains.size(x)):
                if self._trail.is_true(self._catalog.equality(x, index)):
                    return self._network.domains.value_at(x, index)
        return self._trail.bounds.data[2 * x + 2]
