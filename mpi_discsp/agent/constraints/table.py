# cython: language_level=3
"""Tables of allowed or of forbidden rows. A cell may be ANY."""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.constraints.cost_by_value import CostByValue
from mpi_discsp.agent.constraints.encoding import KindEncoder
from mpi_discsp.agent.constraints.pairs import MOST_PAIRS, PairMatrix
from mpi_discsp.agent.constraints.table_propagator import TablePropagator
from mpi_discsp.agent.constraints.table_rows import TableRows
from mpi_discsp.agent.constraints.violation import Violation
from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.codes import ANY
from mpi_discsp.agent.core.domains import Domains
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.lcg.encoder import Encoder
from mpi_discsp.model.arrays import IntArray

ROWS_PER_LOOK_UP: Final = 32  # Looking up one row by its key costs as much as scanning so many.


class TableViolation(Violation):
    def __init__(self, network: Network, values: IntArray, graded: bool) -> None:
        Violation.__init__(self, network, values, graded)
        self._table = TableRows(network)
        self._matches = Vec()

    def check(self, c: int) -> bool:
        self._find_matches(c, -1)
        return (self._matches.size > 0) != self._table.allowed

    def charge(self, c: int, place: int, weight: int, costs: CostByValue) -> bool:
        table = self._table
        matches = self._matches
        self._find_matches(c, place)
        matches_all = False
        for index in range(matches.size):
            matches.set(index, table.cell(matches.at(index), place))
            matches_all = matches_all or matches.at(index) == ANY
        if table.allowed != matches_all:
            costs.add(costs.low, costs.high, weight, 0)
        if not matches_all:
            matches.sort()
            for index in range(matches.size):
                value = matches.at(index)
                if index == 0 or value != matches.at(index - 1):
                    costs.add(value, value, -weight if table.allowed else weight, 0)
        return True

    def _find_matches(self, c: int, skipped: int) -> None:
        """List the rows that match the values at all places but one. With none, one row will do."""
        table = self._table
        table.load(c)
        self._matches.clear()
        self.effort += table.arity
        for place in range(table.arity):
            if place != skipped:
                table.narrow(place, self.value(c, place))
        if table.selected > ROWS_PER_LOOK_UP and self._look_up(c, skipped):
            return
        self.effort += table.selected
        for number in range(table.selected):
            if self._matches_without(c, table.selected_row(number), skipped):
                self._matches.push(table.selected_row(number))
                if skipped < 0:
                    return

    def _look_up(self, c: int, skipped: int) -> bool:
        """Find the matches by their keys. Returns False if a scan is needed, or is quicker."""
        index = self._table.index()
        first = index.first_groups.at(skipped) + 1 if skipped >= 0 else 0
        stop = index.first_groups.at(skipped + 1) if skipped >= 0 else 1
        if not index.has_keys or (stop - first) * ROWS_PER_LOOK_UP > self._table.selected:
            return False
        self.effort += (stop - first) * ROWS_PER_LOOK_UP
        others = 0
        for place in range(self._table.arity):
            if place != skipped:
                others += index.group_keys[index.group_of(place, self.value(c, place))]
        for group in range(first, stop):
            key = others + (index.group_keys[group] if skipped >= 0 else 0)
            at = index.row_keys.count_up_to(0, index.row_keys.size, key) - 1
            while at >= 0 and index.row_keys.at(at) == key:
                if self._matches_without(c, index.rows_by_key[at], skipped):
                    self._matches.push(index.rows_by_key[at])
                at -= 1
        return True

    def _matches_without(self, c: int, row: int, skipped: int) -> bool:
        first = self.network.scope_start[c]
        for place in range(self._table.arity):
            cell = self._table.cell(row, place)
            value = self.values[self.network.scope[first + place]]
            if cell != value and place != skipped and cell != ANY:
                return False
        return True


class TableEncoder(KindEncoder):
    def __init__(self, encoder: Encoder) -> None:
        KindEncoder.__init__(self, encoder)
        self._domains: Domains = encoder.network.domains
        self._table = TableRows(encoder.network)
        self._matrix = PairMatrix(encoder)
        self._rows = Vec()  # These are the possible rows of an allowed table.
        self._row_literals = Vec()

    def encode(self, c: int) -> None:
        self._table.load(c)
        self.encoder.effort += self._table.rows
        if self._matrix.count_pairs(c) <= MOST_PAIRS:
            if self._matrix.begin(c, not self._table.allowed):
                for row in range(self._table.rows):
                    self._mark_pairs(self._table.cell(row, 0), self._table.cell(row, 1))
            self._matrix.encode()
        elif self._table.rows > self.encoder.solver.tuning.max_encoded_rows:
            TablePropagator(self.encoder, self._table)  # It adds itself to the solver.
        elif self._table.allowed:
            self._encode_allowed(c)
        else:
            self._encode_forbidden(c)

    def _mark_pairs(self, x_cell: int, y_cell: int) -> None:
        matrix = self._matrix
        first_row = 0 if x_cell == ANY else self._domains.index_of(matrix.x, x_cell)
        first_column = 0 if y_cell == ANY else self._domains.index_of(matrix.y, y_cell)
        if first_row < 0 or first_column < 0:
            return
        row_stop = matrix.rows if x_cell == ANY else first_row + 1
        column_stop = matrix.columns if y_cell == ANY else first_column + 1
        for row in range(first_row, row_stop):
            for column in range(first_column, column_stop):
                matrix.set(row, column, self._table.allowed)

    def _encode_forbidden(self, c: int) -> None:
        """Each row becomes a clause."""
        for row in range(self._table.rows):
            if self._is_possible(c, row):
                for place in range(self._table.arity):
                    if self._table.cell(row, place) != ANY:
                        x = self.network.variable(c, place)
                        self.encoder.push_differs(x, self._table.cell(row, place))
                self.encoder.add_clause()

    def _encode_allowed(self, c: int) -> None:
        """Each row gets a Boolean. One of them is true, and each value needs one that has it."""
        self._rows.clear()
        self._row_literals.clear()
        for row in range(self._table.rows):
            if self._is_possible(c, row):
                self._add_row(c, row)
        self.encoder.clause.push_all(self._row_literals)
        self.encoder.add_clause()
        for place in range(self._table.arity):
            if self.variables.can_list(self.network.variable(c, place)):
                self._require_supports(self.network.variable(c, place), place)

    def _add_row(self, c: int, row: int) -> None:
        chosen = self.encoder.new_boolean(True)
        self._rows.push(row)
        self._row_literals.push(chosen)
        for place in range(self._table.arity):
            if self._table.cell(row, place) != ANY:
                x = self.network.variable(c, place)
                self.encoder.imply_equal(chosen, x, self._table.cell(row, place))

    def _require_supports(self, x: int, place: int) -> None:
        supports = Vec()  # Each is the pair of a value's index and a place among the possible rows.
        for item in range(self._rows.size):
            cell = self._table.cell(self._rows.at(item), place)
            if cell == ANY:
                return
            supports.push(packing.pair(self._domains.index_of(x, cell), item))
        supports.sort()
        item = 0
        for index in range(self._domains.size(x)):
            self.encoder.push_differs(x, self._domains.value_at(x, index))
            while item < supports.size and packing.high(supports.at(item)) == index:
                self.encoder.clause.push(self._row_literals.at(packing.low(supports.at(item))))
                item += 1
            self.encoder.add_clause()

    def _is_possible(self, c: int, row: int) -> bool:
        for place in range(self._table.arity):
            cell = self._table.cell(row, place)
            if cell != ANY and self._domains.index_of(self.network.variable(c, place), cell) < 0:
                return False
        return True


VIOLATION = TableViolation
ENCODER = TableEncoder
