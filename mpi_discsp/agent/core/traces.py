# cython: language_level=3
"""Bounded records of a run. One that fills up drops every second row, and says so by its stride."""

from __future__ import annotations

from typing import Final

import numpy as np

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.model.arrays import IntArray

COLUMNS: Final = 4


class Trace:
    """Keeps rows of a time and three numbers, at the times that the stride divides."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self.stride = 1  # It is a power of two.
        self._words = Vec()

    def record(self, time: int, first: int, second: int, third: int) -> None:
        if packing.wrapped(time, self.stride) == 0:
            self._words.push(time)
            self._words.push(first)
            self._words.push(second)
            self._words.push(third)
            if self._words.size > COLUMNS * self._capacity:
                self.stride *= 2
                rows = self.rows()
                self._words.load(rows[rows[:, 0] % self.stride == 0].reshape(-1))

    def rows(self) -> IntArray:
        return self._words.to_array().reshape(-1, COLUMNS)

    def save(self) -> IntArray:
        return np.append(self._words.to_array(), self.stride)

    def restore(self, saved: IntArray) -> None:
        self.stride = saved[-1]
        self._words.load(saved[:-1])


class Increments(Trace):
    """Keeps which weights rose in which breakout step. Thinning merges steps, and loses no weight.

    A row takes two words: the pair of step and constraint, and the amount.
    """

    def add(self, step: int, constraint: int) -> None:
        self._words.push(packing.pair(step + packing.wrapped(-step, self.stride), constraint))
        self._words.push(1)

    def thin(self) -> None:
        """Call this between steps, so that the result does not depend on the order within one."""
        while self._words.size > 2 * self._capacity:
            self.stride *= 2
            steps, constraints, amounts = self.rows().T
            keys = packing.pairs(steps + -steps % self.stride, constraints)
            merged, places = np.unique(keys, return_inverse=True)
            totals = np.bincount(places, amounts).astype(np.int64)
            self._words.load(np.column_stack([merged, totals]).reshape(-1))

    def rows(self) -> IntArray:
        """Return rows of a step, a constraint and an amount."""
        keys, amounts = self._words.to_array().reshape(-1, 2).T
        return np.column_stack([*packing.halves(keys), amounts])
