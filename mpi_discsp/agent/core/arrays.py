"""The arrays of the hot loops, as plain Python.

A compiled package uses `arrays.pxd` and `arrays.pyx` in place of this module. There, a fixed array
is a bare pointer, a record is a C struct, and the short methods are inline. This module states the
contracts and gives the types. It runs when nothing is compiled.
"""

from __future__ import annotations

from dataclasses import astuple, fields
from typing import TYPE_CHECKING, Generic, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from mpi_discsp.model.arrays import BoolArray, IntArray

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Ints: TypeAlias = "memoryview[int]"  # An item has 32 bits.
Longs: TypeAlias = "memoryview[int]"  # An item has 64 bits.
Floats: TypeAlias = "memoryview[float]"
Record = TypeVar("Record", bound="DataclassInstance")


class Arena:
    """Keeps fixed arrays alive while it lives. An array of the right type is shared, not copied."""

    def ints(self, array: IntArray | BoolArray) -> Ints:
        return np.ascontiguousarray(array, np.int32).data

    def longs(self, array: IntArray) -> Longs:
        return np.ascontiguousarray(array, np.int64).data

    def floats(self, array: NDArray[np.float64]) -> Floats:
        return np.ascontiguousarray(array, np.float64).data.cast("B").cast("d")

    def new_ints(self, size: int, fill: int) -> Ints:
        return self.ints(np.full(size, fill, np.int32))

    def new_longs(self, size: int, fill: int) -> Longs:
        return self.longs(np.full(size, fill, np.int64))


class Vec:
    """A growable array of 64-bit words. Growing moves `data`, so a copy of it must not be kept."""

    def __init__(self) -> None:
        self.size = 0
        self._array: IntArray = np.empty(0, np.int64)
        self.data: Longs = self._array.data

    def at(self, index: int) -> int:
        assert 0 <= index < self.size
        return self.data[index]

    def set(self, index: int, item: int) -> None:
        assert 0 <= index < self.size
        self.data[index] = item

    def last(self) -> int:
        return self.at(self.size - 1)

    def push(self, item: int) -> None:
        self.reserve(1)
        self.data[self.size] = item
        self.size += 1

    def pop(self) -> int:
        item = self.last()
        self.size -= 1
        return item

    def clear(self) -> None:
        self.size = 0

    def truncate(self, size: int) -> None:
        assert 0 <= size <= self.size
        self.size = size

    def reserve(self, extra: int) -> None:
        """Make room for so many more items."""
        if self.size + extra > len(self._array):
            array = np.empty(max(32, self.size + extra, 2 * len(self._array)), np.int64)
            array[: self.size] = self._array[: self.size]
            self._array, self.data = array, array.data

    def grow_to(self, size: int, item: int) -> None:
        """Push an item until there are at least so many."""
        self.push_array(np.full(max(0, size - self.size), item))

    def extend(self, items: Longs, start: int, stop: int) -> None:
        """Push some items of an array that is not this one's own."""
        self.push_array(np.asarray(items[start:stop]))

    def push_range(self, other: Vec, start: int, stop: int) -> None:
        assert 0 <= start <= stop <= other.size
        self.extend(other.data, start, stop)

    def push_all(self, other: Vec) -> None:
        self.push_range(other, 0, other.size)

    def push_array(self, items: IntArray) -> None:
        self.reserve(len(items))
        self._array[self.size : self.size + len(items)] = items
        self.size += len(items)

    def load(self, items: IntArray) -> None:
        self.clear()
        self.push_array(items)

    def drop_front(self, count: int) -> None:
        assert 0 <= count <= self.size
        self.load(self.to_array()[count:])

    def shift(self, start: int, stop: int, distance: int) -> None:
        """Copy some items to the places that lie a distance further on."""
        assert min(start, start + distance) >= 0 and max(stop, stop + distance) <= self.size
        self._array[start + distance : stop + distance] = self._array[start:stop]

    def count_up_to(self, start: int, stop: int, item: int) -> int:
        """Return how many of some items in ascending order are at most this one."""
        return int(np.searchsorted(self._array[start:stop], item, "right"))

    def open_section(self) -> int:
        """Begin a section, which `Reader.section` will read. Returns what `close_section` needs."""
        self.push(0)
        return self.size

    def close_section(self, start: int) -> None:
        self.set(start - 1, self.size - start)

    def window(self, start: int, stop: int) -> IntArray:
        """Return some of the reserved room. NumPy shares it until the next growth."""
        return self._array[start:stop]

    def to_array(self) -> IntArray:
        return self._array[: self.size].copy()

    def sort(self) -> None:
        self._array[: self.size].sort()


class Reader:
    """A cursor over words that belong to someone else, and that must not move while it reads."""

    def __init__(self) -> None:
        self.load(np.empty(0, np.int64))

    def open(self, words: Longs, start: int, stop: int) -> None:
        assert start <= stop
        self._words, self._position, self._stop = words, start, stop

    def open_vec(self, vec: Vec, start: int) -> None:
        self.open(vec.data, start, vec.size)

    def load(self, array: IntArray) -> None:
        """Read an array, and keep it alive."""
        self.open(Arena().longs(array), 0, len(array))

    def remaining(self) -> int:
        return self._stop - self._position

    def peek(self) -> int:
        assert self.remaining() > 0
        return self._words[self._position]

    def next(self) -> int:
        return self.take(1)[0]

    def take(self, count: int) -> Longs:
        """Return the next words, and move past them."""
        assert 0 <= count <= self.remaining()
        self._position += count
        return self._words[self._position - count : self._position]

    def split(self, count: int, part: Reader) -> None:
        """Hand the next words to another reader."""
        part.open(self.take(count), 0, count)

    def section(self, part: Reader) -> None:
        """Hand a length and that many words to another reader."""
        self.split(self.next(), part)

    def copy_to(self, out: Vec) -> None:
        """Push all that remains, without moving on."""
        out.extend(self._words, self._position, self._stop)

    def to_array(self) -> IntArray:
        """Return a copy of all that remains, without moving on."""
        return np.array(self._words[self._position : self._stop], np.int64)


class RecordArray(Generic[Record]):
    """A growable array of structs. Growing moves them, so a record must not be kept over a push.

    Each kind of record has a subclass in a module named `records`. Only records whose fields all
    have 64 bits may be converted to and from words.
    """

    record: type[Record]

    def __init__(self) -> None:
        self.size = 0
        self._records: list[Record] = []

    def at(self, index: int) -> Record:
        assert 0 <= index < self.size
        return self._records[index]

    def push(self) -> Record:
        """Add a record, all of whose fields the caller must set."""
        self.grow_to(self.size + 1)
        return self._records[-1]

    def grow_to(self, size: int) -> None:
        """Add records of zeros until there are at least so many."""
        self._records += (self.record() for _ in range(self.size, size))
        self.size = len(self._records)

    def truncate(self, size: int) -> None:
        assert 0 <= size <= self.size
        del self._records[size:]
        self.size = size

    def write(self, out: Vec) -> None:
        out.push_array(self.to_array().reshape(-1))

    def read(self, reader: Reader) -> None:
        """Replace the records by all that remain to be read."""
        self.load(np.asarray(reader.take(reader.remaining())))

    def to_array(self) -> IntArray:
        """Return a row for each record."""
        rows = [astuple(record) for record in self._records]
        return np.array(rows, np.int64).reshape(-1, len(fields(self.record)))

    def load(self, words: IntArray) -> None:
        rows = words.reshape(-1, len(fields(self.record))).tolist()
        self._records = [self.record(*row) for row in rows]
        self.size = len(rows)


class RecordLists(Generic[Record]):
    """A growable list of structs for each key from 0 up. Any push may move the records of all."""

    record: type[Record]

    def __init__(self) -> None:
        self._lists: dict[int, list[Record]] = {}

    def count(self, key: int) -> int:
        return len(self._lists.get(key, ()))

    def at(self, key: int, index: int) -> Record:
        assert index >= 0
        return self._lists[key][index]

    def push(self, key: int) -> Record:
        """Add a record, all of whose fields the caller must set."""
        self._lists.setdefault(key, []).append(self.record())
        return self._lists[key][-1]

    def remove(self, key: int, index: int) -> None:
        """Remove a record by putting the list's last in its place."""
        self._lists[key][index] = self._lists[key][-1]
        self._lists[key].pop()

    def clear(self) -> None:
        self._lists.clear()
