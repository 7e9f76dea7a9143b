# cython: language_level=3
"""Tables, and any relation on two small domains, as clauses over the Booleans x == v."""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core.codes import ANY, EXPRESSION, TABLE, WORD
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.agent.core.domains import Domains
from mpi_discsp.agent.core.intervals import Intervals
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.learning.catalog import Catalog
from mpi_discsp.agent.learning.clauses import Clauses
from mpi_discsp.agent.learning.layout import EXCLUSIVE, LISTED
from mpi_discsp.agent.learning.relations import Relations

MOST_LITERALS: Final = 2**14
FEW_CONFLICTS: Final = 2  # a value that rules out no more than this does so by a clause for each
LONG_SUPPORT: Final = 48  # and so does one with more supports than this, if it has fewer conflicts


class Tables:
    def __init__(self, relations: Relations, intervals: Intervals) -> None:
        self._relations = relations
        self._intervals = intervals
        self._network: Network = self._relations.network
        self._domains: Domains = self._network.domains
        self._catalog: Catalog = self._relations.catalog
        self._clauses: Clauses = self._relations.clauses
        self._matrix = Vec()  # 1 where a pair of values is allowed
        self._allowed = 0
        self._matrix_of: tuple[int, ...] = ()

    def encode_pairs(self, c: int) -> bool:
        """For a binary table, linear equation or expression. False, with nothing done, for an
        expression whose clauses would be too many."""
        x = self._network.variable(c, 0)
        y = self._network.variable(c, 1)
        domains = self._domains
        key = (self._network.kind[c], self._network.row[c], domains.number(x), domains.number(y))
        if key != self._matrix_of:  # constraints that share a relation tend to follow one another
            self._matrix_of = key
            self._fill_matrix(c, x, y)
            self._allowed = self._matrix.window(0, self._matrix.size).sum()
        rarer = min(self._allowed, self._matrix.size - self._allowed)
        if self._network.kind[c] == EXPRESSION and rarer > MOST_LITERALS:
            return False
        self._catalog.uses[x] |= LISTED | EXCLUSIVE
        self._catalog.uses[y] |= LISTED | EXCLUSIVE
        for index in range(domains.size(x)):
            self._encode_value(x, index, y, index * domains.size(y), 1, True)
        for index in range(domains.size(y)):
            self._encode_value(y, index, x, index, domains.size(y), False)
        return True

    def _encode_value(self, x: int, index: int, y: int, start: int, step: int, must: bool) -> None:
        """One direction must cover every forbidden pair. The other only adds strength."""
        size = self._domains.size(y)
        supports = 0
        for other in range(size):
            supports += self._matrix.data[start + other * step]
        absent = self._relations.trail.negation(self._catalog.equality(x, index))
        first = self._catalog.equality(y, 0)
        conflicts = size - supports
        if supports <= conflicts or (conflicts > FEW_CONFLICTS and supports <= LONG_SUPPORT):
            self._clauses.draft.push(absent)
            for other in range(size):
                if self._matrix.data[start + other * step]:
                    self._clauses.draft.push(first + 2 * other)
            self._clauses.add(self._relations.origin)
        elif must:
            for other in range(size):
                if not self._matrix.data[start + other * step]:
                    excluded = self._relations.trail.negation(first + 2 * other)
                    self._clauses.add_pair(absent, excluded, self._relations.origin)

    def _fill_matrix(self, c: int, x: int, y: int) -> None:
        network = self._network
        width = self._domains.size(y)
        self._matrix.size = 0
        listed = network.kind[c] == TABLE and network.parameter(c, 0) == 0
        self._matrix.fill(self._domains.size(x) * width, 1 if listed else 0)
        if network.kind[c] == TABLE:
            for row in range(network.parameter(c, 1)):
                self._mark_row(
                    x,
                    y,
                    network.parameter(c, 2 + 2 * row),
                    network.parameter(c, 3 + 2 * row),
                    network.parameter(c, 0),
                )
            return
        for index in range(self._domains.size(x)):
            value = self._domains.value_at(x, index)
            if network.kind[c] == EXPRESSION:
                self._intervals.assume(0, value, value)
                self._mark_true(network.row_start[network.row[c]], y, index * width, 0, width - 1)
                continue
            rest = network.parameter(c, 1) - network.parameter(c, 2) * value
            other = self._domains.index_of(y, rest // network.parameter(c, 3))
            if other >= 0 and rest % network.parameter(c, 3) == 0:
                self._matrix.data[index * width + other] = 1

    def _mark_row(self, x: int, y: int, first: int, second: int, allowed: int) -> None:
        domains = self._domains
        row = 0 if first == ANY else domains.index_of(x, first)
        column = 0 if second == ANY else domains.index_of(y, second)
        if row >= 0 and column >= 0:
            for i in range(row, domains.size(x) if first == ANY else row + 1):
                for j in range(column, domains.size(y) if second == ANY else column + 1):
                    self._matrix.data[i * domains.size(y) + j] = allowed

    def _mark_true(self, node: int, y: int, start: int, first: int, last: int) -> None:
        self._intervals.assume(1, self._domains.value_at(y, first), self._domains.value_at(y, last))
        truth = self._intervals.truth(node)
        if truth < 0:
            self._mark_true(node, y, start, first, (first + last) >> 1)
            self._mark_true(node, y, start, ((first + last) >> 1) + 1, last)
        for index in range(first, last + 1 if truth == 1 else first):
            self._matrix.data[start + index] = 1

    def encode_forbidden(self, c: int) -> None:
        for row in range(self._network.parameter(c, 1)):
            if self._is_possible(c, row):
                for place in range(self._network.arity(c)):
                    if self._cell(c, row, place) != ANY:
                        x = self._network.variable(c, place)
                        self._relations.draft_differs(x, self._cell(c, row, place))
                self._clauses.add(self._relations.origin)

    def encode_allowed(self, c: int) -> None:
        """A Boolean for each row: one is true, and each value needs one that has it."""
        rows = Vec()  # the row, its literal
        for row in range(self._network.parameter(c, 1)):
            if self._is_possible(c, row):
                literal = self._catalog.auxiliary(c, True)
                rows.push(row)
                rows.push(literal)
                for place in range(self._network.arity(c)):
                    if self._cell(c, row, place) != ANY:
                        x = self._network.variable(c, place)
                        self._relations.imply_equal(literal, x, self._cell(c, row, place))
        for at in range(1, rows.size, 2):
            self._clauses.draft.push(rows.data[at])
        self._clauses.add(self._relations.origin)
        for place in range(self._network.arity(c)):
            if self._catalog.can_list(self._network.variable(c, place)):
                self._require_supports(c, place, rows)

    def _require_supports(self, c: int, place: int, rows: Vec) -> None:
        x = self._network.variable(c, place)
        by_value = Vec()
        for at in range(0, rows.size, 2):
            cell = self._cell(c, rows.data[at], place)
            if cell == ANY:
                return
            by_value.push(self._domains.index_of(x, cell) * WORD + at + 1)
        by_value.sort()
        item = 0
        for index in range(self._domains.size(x)):
            self._relations.draft_differs(x, self._domains.value_at(x, index))
            while item < by_value.size and by_value.data[item] >> 32 == index:
                self._clauses.draft.push(rows.data[by_value.data[item] - index * WORD])
                item += 1
            self._clauses.add(self._relations.origin)

    def _cell(self, c: int, row: int, place: int) -> int:
        return self._network.parameter(c, 2 + row * self._network.arity(c) + place)

    def _is_possible(self, c: int, row: int) -> bool:
        for place in range(self._network.arity(c)):
            cell = self._cell(c, row, place)
            if cell != ANY and self._domains.index_of(self._network.variable(c, place), cell) < 0:
                return False
        return True
