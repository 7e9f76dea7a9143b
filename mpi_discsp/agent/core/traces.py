# cython: language_level=3
"""Bounded records of a run. One that fills up drops every second row, and says so by its stride."""

from __future__ import annotations

import numpy as np

from mpi_discsp.agent.core.codes import LOW, WORD
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.model.arrays import IntArray


class Trace:
    """Rows of a time and three numbers, at the times that the stride divides."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self.stride = 1
        self.words = Vec()

    def record(self, time: int, first: int, second: int, third: int) -> None:
        if time & (self.stride - 1) == 0:
            self.words.push(time)
            self.words.push(first)
            self.words.push(second)
            self.words.push(third)
            if self.words.size > 4 * self._capacity:
                self.stride *= 2
                rows = self.rows()
                self.words.load(rows[rows[:, 0] % self.stride == 0].reshape(-1))

    def rows(self) -> IntArray:
        return self.words.to_array().reshape(-1, 4)

    def save(self) -> IntArray:
        return np.append(self.words.to_array(), self.stride)

    def restore(self, saved: IntArray) -> None:
        self.stride = saved[-1]
        self.words.load(saved[:-1])


class Increments(Trace):
    """Which weights rose in which breakout step. Thinning merges steps, and loses no weight."""

    def add(self, step: int, constraint: int) -> None:
        self.words.push(((step + self.stride - 1) & -self.stride) * WORD + constraint)
        self.words.push(1)

    def thin(self) -> None:
        """Call between steps, so that the result does not depend on the order within one."""
        while self.words.size > 2 * self._capacity:
            self.stride *= 2
            rows = self.rows()
            keys = ((rows[:, 0] + self.stride - 1) & -self.stride) * WORD + rows[:, 1]
            merged, places = np.unique(keys, return_inverse=True)
            amounts = np.bincount(places, rows[:, 2]).astype(np.int64)
            self.words.load(np.column_stack([merged, amounts]).reshape(-1))

    def rows(self) -> IntArray:
        """Step, constraint, amount."""
        keys, amounts = self.words.to_array().reshape(-1, 2).T
        return np.column_stack([keys >> 32, keys & LOW, amounts])
