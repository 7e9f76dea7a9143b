# cython: language_level=3
"""Model rotation over one agent's variables.

An assignment that violates just one constraint of a core proves that the core needs it. Changing
one of that constraint's variables often gives an assignment that violates just one other, and saves
a search. Breakout's costs find such a change: a constraint known to be needed weighs more than an
open one but less than two, so a gain means that exactly one open constraint is violated.
"""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.disbo.conflict_table import ConflictTable
from mpi_discsp.model.arrays import BoolArray

OPEN: Final = 2
NEEDED: Final = 3


class Rotation:
    """A depth-first walk from one assignment."""

    def __init__(self, table: ConflictTable) -> None:
        self._table = table
        self._network: Network = table.network
        self._path = Vec()  # These needed constraints lead to the present assignment.
        self._places = Vec()  # In each of them, the variable at this place is being changed.
        self.changed = Vec()
        self._former_values = Vec()
        table.weights[:] = OPEN
        table.survey()

    def mark(self, needed: BoolArray) -> None:
        """Note what is already known to be needed."""
        self._table.weights[needed] = NEEDED

    def change(self, x: int, value: int) -> None:
        self.changed.push(x)
        self._former_values.push(self._table.value[x])
        self._table.assign(x, value)

    def improve(self, x: int) -> bool:
        """Give a variable its best value, unless it has that already."""
        self._table.settle()
        if self._table.rate(x) <= 0:
            return False
        self.change(x, self._table.best[x])
        return True

    def enter(self) -> int:
        """Walk on from the only violated constraint, and return it, or -1 if there is no such."""
        self._table.settle()
        if self._table.violated.size != 1:
            return -1
        c = self._table.violated.at(0)
        self._table.weight[c] = NEEDED
        self._path.push(c)
        self._places.push(0)
        return c

    def advance(self) -> int:
        """Return the next constraint that proves to be needed, or -1 at the end of the walk."""
        while self._path.size:
            c = self._path.last()
            place = self._places.last()
            if place == self._network.arity(c):
                self._path.pop()
                self._places.pop()
                if self._path.size:
                    self._undo()
                continue
            x = self._network.variable(c, place)
            if self._network.mine(x) and self.improve(x):
                found = self.enter()
                if found >= 0:
                    return found
                self._undo()
            self._places.set(self._places.size - 1, place + 1)
        return -1

    def rewind(self) -> None:
        self._path.clear()
        self._places.clear()
        while self.changed.size:
            self._undo()

    def _undo(self) -> None:
        self._table.assign(self.changed.pop(), self._former_values.pop())
