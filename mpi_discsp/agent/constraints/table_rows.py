# cython: language_level=3
"""The rows of a table, and an index that finds those with a given value.

The index is built once for each network, however many constraints share the table.
"""

from __future__ import annotations

from typing import Final

import numpy as np

from mpi_discsp.agent.core.arrays import Arena, Longs, Vec
from mpi_discsp.agent.core.codes import ANY
from mpi_discsp.agent.core.network import Network
from mpi_discsp.model.arrays import IntArray

FEW_ROWS: Final = 32  # So many are scanned sooner than they are looked up.


class TableIndex:
    """A *group* is the rows that have one value at one place. A place's groups are in order of
    value, and the first is that of ANY, even if it is empty."""

    def __init__(self, cells: IntArray) -> None:
        self._arena = Arena()
        self.first_groups = Vec()  # The index is a place. This and `starts` also hold the end.
        self.values = Vec()  # The index of these two is a group.
        self.starts = Vec()
        order = np.argsort(cells.T, axis=1, kind="stable")
        self.rows = self._arena.ints(order.reshape(-1))  # These are the groups, end to end.
        for place, column in enumerate(cells.T):
            ordered = column[order[place]]
            values = np.unique(np.append(ANY, ordered))
            self.first_groups.push(self.values.size)
            self.values.push_array(values)
            self.starts.push_array(place * len(cells) + np.searchsorted(ordered, values))
        self.first_groups.push(self.values.size)
        self.starts.push(cells.size)

    def group_up_to(self, place: int, value: int) -> int:
        """Return the last group of a place whose value is at most this one."""
        first = self.first_groups.at(place)
        return first + self.values.count_up_to(first, self.first_groups.at(place + 1), value) - 1

    def size(self, group: int) -> int:
        return self.starts.at(group + 1) - self.starts.at(group)


class TableRows:
    """Names the parameters of the constraint that was loaded last, and selects some of its rows."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._row = 0
        self.allowed = False
        self.rows = 0
        self.arity = 0
        self.cells: Longs = self._network.parameters
        self.selected = 0
        self.selected_place = -1  # The selection rests on the value at this place, if any.
        self._index: TableIndex | None = None  # It is None while all rows are selected.
        self._wildcards = 0  # These are the two groups that are selected otherwise.
        self._group = 0

    def load(self, c: int) -> None:
        """This selects every row."""
        parameters = self._network.read_parameters(c)
        self._row = self._network.row[c]
        self.arity = self._network.arity(c)
        self.allowed = parameters.next() != 0
        self.rows = parameters.next()
        self.cells = parameters.take(self.rows * self.arity)
        self.selected = self.rows
        self.selected_place = -1
        self._index = None

    def cell(self, row: int, place: int) -> int:
        assert 0 <= row < self.rows and 0 <= place < self.arity
        return self.cells[row * self.arity + place]

    def index(self) -> TableIndex:
        assert self.rows > 0
        index = self._network.indexes.get(self._row)
        if index is None:
            stop = self._network.row_start[self._row + 1]
            words = self._network.view.share.constraints.parameters
            cells = words[stop - self.rows * self.arity : stop].reshape(self.rows, self.arity)
            index = self._network.indexes[self._row] = TableIndex(cells)
        assert isinstance(index, TableIndex)
        return index

    def narrow(self, place: int, value: int) -> None:
        """Select the rows that match a value at a place, if they are fewer than those selected."""
        if self.selected <= FEW_ROWS:
            return
        index = self.index() if self._index is None else self._index
        wildcards = index.first_groups.at(place)
        group = index.group_up_to(place, value)
        count = index.size(wildcards) + (
            index.size(group) if index.values.at(group) == value else 0
        )
        if count < self.selected:
            self._index = index
            self._wildcards = wildcards
            self._group = group
            self.selected = count
            self.selected_place = place

    def selected_row(self, number: int) -> int:
        index = self._index
        if index is None:
            return number
        if number < index.size(self._wildcards):
            return index.rows[index.starts.at(self._wildcards) + number]
        return index.rows[index.starts.at(self._group) + number - index.size(self._wildcards)]
