"""Array types, and operations on ragged arrays (offsets plus items)."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mpi_discsp.model.pacing import announce

IntArray: TypeAlias = NDArray[np.signedinteger[Any]]
BoolArray: TypeAlias = NDArray[np.bool_]

_MOST_ROWS = 1 << 16


def offsets_of(lengths: IntArray) -> IntArray:
    """Return where each row starts, and where the last one ends."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return offsets


def row_of_items(offsets: IntArray) -> IntArray:
    """Return the row that each item belongs to."""
    return np.repeat(np.arange(len(offsets) - 1, dtype=np.int32), np.diff(offsets))


def take_rows(offsets: IntArray, items: IntArray, rows: IntArray) -> tuple[IntArray, IntArray]:
    """Return the offsets and items of the chosen rows."""
    if len(rows) > _MOST_ROWS:  # the temporary arrays are several times the result's size
        cuts = range(0, len(rows), _MOST_ROWS)
        parts = [take_rows(offsets, items, rows[at : at + _MOST_ROWS]) for at in cuts]
        lengths = np.concatenate([np.diff(taken) for taken, _ in parts])
        return offsets_of(lengths), np.concatenate([part for _, part in parts])
    starts = offsets[rows]
    lengths = offsets[rows + 1] - starts
    taken = offsets_of(lengths)
    announce(len(rows) + int(taken[-1]))
    places = np.repeat(starts - taken[:-1], lengths)
    places += np.arange(len(places))
    return taken, items[places]


def random_words(count: int, *seed: int) -> IntArray:
    """Return seeded numbers from 0 up to 2**63. Importing `numpy.random` would take 20 ms."""
    from random import Random

    words: IntArray = np.frombuffer(Random(repr(seed)).randbytes(8 * count), "<i8") & (2**63 - 1)
    return words


def distinct(numbers: IntArray) -> IntArray:
    """Return the sorted distinct numbers. Sorting is many times faster here than `np.unique`."""
    announce(4 * len(numbers))
    ordered = np.sort(numbers)
    fresh = np.ones(len(ordered), np.bool_)
    fresh[1:] = ordered[1:] != ordered[:-1]
    return ordered[fresh]


def in_both(some: IntArray, others: IntArray) -> IntArray:
    """Return the sorted common numbers, without the slow import that `np.unique` makes."""
    return np.intersect1d(distinct(some), distinct(others), assume_unique=True)


def places_in(ascending: IntArray, numbers: IntArray) -> IntArray:
    """Return the place of each number in an ascending array, or -1 where it is absent."""
    if not len(ascending):
        return np.full(len(numbers), -1)
    places = np.searchsorted(ascending[:-1], numbers.astype(ascending.dtype))
    return np.where(ascending[places] == numbers, places, -1)
