# cython: language_level=3
"""The rows of a table, and an index that finds those with a given value.

The index is built once for each network, however many constraints share the table.
"""

from __future__ import annotations

from typing import Final

import numpy as np

from mpi_discsp.agent.core.arrays import Arena, Longs, Vec
from mpi_discsp.agent.core.codes import ANY, ENDLESS, INFINITY
from mpi_discsp.agent.core.network import Network
from mpi_discsp.model.arrays import IntArray, distinct, random_words

FEW_ROWS: Final = 32  # So many are scanned sooner than they are looked up.


class TableIndex:
    """A *group* is the rows that have one value at one place. A place's groups are in order of
    value, and the first is that of ANY, even if it is empty."""

    def __init__(self, cells: IntArray) -> None:
        self._arena = Arena()
        # ANY must sort first, so a lower cell becomes another value that no variable has.
        cells = np.where(cells < ANY, INFINITY, cells)
        self.first_groups = Vec()  # The index is a place. This and `starts` also hold the end.
        self.values = Vec()  # The index of these two is a group.
        self.starts = Vec()
        order = np.argsort(cells.T, axis=1, kind="stable")
        self.rows = self._arena.ints(order.reshape(-1))  # These are the groups, end to end.
        groups = np.empty(cells.shape, np.int32)
        for place, column in enumerate(cells.T):
            ordered = column[order[place]]
            values = distinct(np.append(ANY, ordered))
            groups[:, place] = self.values.size + np.searchsorted(values, column)
            self.first_groups.push(self.values.size)
            self.values.push_array(values)
            self.starts.push_array(place * len(cells) + np.searchsorted(ordered, values))
        self.first_groups.push(self.values.size)
        self.starts.push(cells.size)
        self.groups = self._arena.ints(groups.reshape(-1))  # This is the group of each cell.
        self.sizes = self._arena.ints(np.diff(self.starts.to_array()))
        self._stamp = 0  # Propagators mark groups in these three, each time with a new stamp.
        self.possible = self._arena.new_longs(self.values.size, 0)
        self.supported = self._arena.new_longs(self.values.size, 0)
        self.named = self._arena.new_longs(self.values.size, 0)
        # A row's key is the sum of its groups' random keys. Rows with ANY cannot be looked up so.
        self.has_keys: bool = not (cells == ANY).any()
        keys = random_words(self.values.size) % (ENDLESS // cells.shape[1])
        by_key = np.argsort(keys[groups].sum(axis=1))
        self.group_keys = self._arena.longs(keys)
        self.rows_by_key = self._arena.ints(by_key)
        self.row_keys = Vec()  # They are in ascending order.
        self.row_keys.load(keys[groups[by_key]].sum(axis=1))

    def new_stamp(self) -> int:
        self._stamp += 1
        return self._stamp

    def group_up_to(self, place: int, value: int) -> int:
        """Return the last group of a place whose value is at most this one."""
        first = self.first_groups.at(place)
        return first + self.values.count_up_to(first, self.first_groups.at(place + 1), value) - 1

    def group_of(self, place: int, value: int) -> int:
        """Return -1 if no row has the value there."""
        group = self.group_up_to(place, value)
        return group if self.values.at(group) == value else -1


class TableRows:
    """Names the parameters of the constraint that was loaded last, and selects some of its rows."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._row = 0
        self.allowed = False
        self.rows = 0
        self.arity = 0
        self._cells: Longs = self._network.parameters
        self.selected = 0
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
        self._cells = parameters.take(self.rows * self.arity)
        self.selected = self.rows
        self._index = None

    def cell(self, row: int, place: int) -> int:
        assert 0 <= row < self.rows and 0 <= place < self.arity
        return self._cells[row * self.arity + place]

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
        group = index.group_of(place, value)
        count = index.sizes[wildcards] + (index.sizes[group] if group >= 0 else 0)
        if count < self.selected:
            self._index = index
            self._wildcards = wildcards
            self._group = group
            self.selected = count

    def selected_row(self, number: int) -> int:
        index = self._index
        if index is None:
            return number
        if number < index.sizes[self._wildcards]:
            return index.rows[index.starts.at(self._wildcards) + number]
        return index.rows[index.starts.at(self._group) + number - index.sizes[self._wildcards]]
