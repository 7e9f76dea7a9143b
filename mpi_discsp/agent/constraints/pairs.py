# cython: language_level=3
"""Any relation on two small domains, as clauses over their equality Booleans.

Each value gets either the support encoding or the direct one, whichever is shorter or stronger.
Tables, linear equations and expressions all use this.
"""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.codes import ENDLESS
from mpi_discsp.agent.core.domains import Domains
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.encoder import Encoder
from mpi_discsp.agent.lcg.variables import Variables

# A relation is tabulated up to so many pairs: few if bounds could propagate it instead.
FEW_PAIRS: Final = 2**13
MOST_PAIRS: Final = 2**19

FEW_CONFLICTS: Final = 2  # A value that rules out no more than this does so by a clause for each.
LONG_SUPPORT: Final = 48  # So does one with more supports than this, if it has fewer conflicts.


class PairMatrix:
    """Has a row for each value of x and a column for each value of y, by index in the domain."""

    def __init__(self, encoder: Encoder) -> None:
        self._encoder = encoder
        self._network: Network = encoder.network
        self._domains: Domains = encoder.network.domains
        self._variables: Variables = encoder.variables
        self.x = 0
        self.y = 0
        self.rows = 0
        self.columns = 0
        self._cells = Vec()
        self._allowed = 0  # So many cells are 1.
        self._relation: tuple[int, ...] = ()

    def count_pairs(self, c: int) -> int:
        """Return the size of a constraint's matrix, or ENDLESS if it cannot have one."""
        if self._network.arity(c) != 2 or not self._variables.can_list_scope(c):
            return ENDLESS
        rows = self._domains.size(self._network.variable(c, 0))
        return rows * self._domains.size(self._network.variable(c, 1))

    def begin(self, c: int, allowed: bool) -> bool:
        """Turn to a constraint, and say whether its exceptions to a default must now be set.

        They need not if the last had the same relation, as happens when files share one.
        """
        self.x = self._network.variable(c, 0)
        self.y = self._network.variable(c, 1)
        relation = self._network.row[c], self._domains.number(self.x), self._domains.number(self.y)
        if relation == self._relation:
            return False
        self._relation = relation
        self.rows = self._domains.size(self.x)
        self.columns = self._domains.size(self.y)
        self._cells.clear()
        self._cells.grow_to(self.rows * self.columns, allowed)
        self._allowed = self._cells.size if allowed else 0
        return True

    def set(self, row: int, column: int, allowed: bool) -> None:
        cell = row * self.columns + column
        self._allowed += allowed - self._cells.at(cell)
        self._cells.set(cell, allowed)

    def count_rarer(self) -> int:
        """Return the number of allowed pairs or of forbidden ones, whichever is less."""
        return min(self._allowed, self._cells.size - self._allowed)

    def encode(self) -> None:
        """The rows alone rule out every forbidden pair. The columns only add strength."""
        self._encoder.effort += self._cells.size
        self._variables.use_values(self.x, True)
        self._variables.use_values(self.y, True)
        for row in range(self.rows):
            self._encode_value(self.x, row, self.y, row * self.columns, 1, True)
        for column in range(self.columns):
            self._encode_value(self.y, column, self.x, column, self.columns, False)

    def _encode_value(self, x: int, index: int, y: int, start: int, step: int, must: bool) -> None:
        encoder = self._encoder
        size = self._domains.size(y)
        supports = 0
        for other in range(size):
            supports += self._cells.at(start + other * step)
        absent = lit.negation(self._variables.equality(x, index))
        first = lit.variable(self._variables.equality(y, 0))
        conflicts = size - supports
        if supports <= conflicts or (conflicts > FEW_CONFLICTS and supports <= LONG_SUPPORT):
            encoder.clause.push(absent)
            for other in range(size):
                if self._cells.at(start + other * step):
                    encoder.clause.push(lit.boolean(first + other))
            encoder.add_clause()
        elif must:
            for other in range(size):
                if not self._cells.at(start + other * step):
                    encoder.clause.push(absent)
                    encoder.clause.push(lit.negation(lit.boolean(first + other)))
                    encoder.add_clause()
