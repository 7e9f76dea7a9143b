# cython: language_level=3
"""Recognises clauses that have been seen before, by a hash. It is for redundant clauses only."""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.containers import IntMap

HASH_RANGE: Final = 2**8  # With high halves below this, the sum of a clause's hashes fits a word.


class Repeats:
    def __init__(self, capacity: int) -> None:
        """After so many clauses, all are forgotten."""
        self._capacity = capacity
        self._seen = IntMap()

    def is_new(self, clause: Vec) -> bool:
        """Remember a clause, whatever the order of its words. Rarely a new one passes for old."""
        key = 0
        for index in range(clause.size):
            high = packing.scrambled(packing.low(packing.high(clause.at(index))))
            mixed = packing.scrambled(high ^ packing.low(clause.at(index)))
            key += packing.pair(mixed % HASH_RANGE, packing.scrambled(mixed ^ high))
        if self._seen.get(key) >= 0:
            return False
        if self._seen.size == self._capacity:
            self._seen = IntMap()
        self._seen.put(key, 0)
        return True
