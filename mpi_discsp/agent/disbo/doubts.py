# cython: language_level=3
"""Variables whose gain may have changed through a *crowded* constraint, one of many variables.

One move changes the gain of nearly every variable of an all-different, so rating them all after
each move would make a descent cubic. They are only *doubted*: a gain is confirmed before it is
used, and all doubts are resolved before the agent says that it cannot move.
"""

from __future__ import annotations

import numpy as np

from mpi_discsp.agent.core.arrays import Arena, Vec
from mpi_discsp.model.arrays import IntArray


class UniqueQueue:
    """First in, first out, and no item twice. The items are below a limit."""

    def __init__(self, limit: int) -> None:
        self._arena = Arena()
        self._has = self._arena.new_ints(limit, 0)
        self._items = Vec()
        self.size = 0

    def push(self, item: int) -> None:
        if not self._has[item]:
            self._has[item] = 1
            self._items.push(item)
            self.size += 1

    def pop(self) -> int:
        item = self._items.at(self._gap())
        self._has[item] = 0
        self.size -= 1
        if 2 * self.size < self._items.size:
            self._items.shift(self._gap(), self._items.size, -self._gap())
            self._items.truncate(self.size)
        return item

    def _gap(self) -> int:
        """Return how many items at the front have been taken."""
        return self._items.size - self.size

    def sort(self) -> None:
        """Nothing may have been taken since the queue was last empty."""
        assert self._gap() == 0
        self._items.sort()

    def save(self) -> IntArray:
        return self._items.to_array()[self._gap() :]

    def restore(self, items: IntArray) -> None:
        while self.size:
            self.pop()
        for item in items.tolist():
            self.push(item)


class Doubts:
    def __init__(self, variables: int, constraints: int) -> None:
        self.constraints = UniqueQueue(constraints)  # Their variables have yet to be listed.
        self.private = UniqueQueue(variables)
        self.public = UniqueQueue(variables)

    def remain(self) -> bool:
        return self.constraints.size + self.private.size + self.public.size > 0

    def save(self) -> dict[str, IntArray]:
        return {
            "doubted_constraints": np.sort(self.constraints.save()),
            "doubted_private": self.private.save(),
            "doubted_public": self.public.save(),
        }

    def restore(self, saved: dict[str, IntArray]) -> None:
        self.constraints.restore(saved["doubted_constraints"])
        self.private.restore(saved["doubted_private"])
        self.public.restore(saved["doubted_public"])
