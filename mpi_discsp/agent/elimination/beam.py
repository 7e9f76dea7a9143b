"""The partial assignments that may still beat the incumbent, extended a variable at a time.

A state's *estimate* is the mini-buckets' bound plus its residuals so far. It never falls, and ends
as the cost. If no state had to be dropped for lack of room, the search is a proof.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mpi_discsp.agent.elimination.buckets import Residual
from mpi_discsp.agent.elimination.structure import Bucket
from mpi_discsp.model.arrays import IntArray

_SHORT_STATE: Final = 64  # A beam whose states have more variables is narrower in proportion.
_KEY_BITS: Final = 63  # A state's values and its index must fit into a key of so many bits.


class Step(NamedTuple):
    """Each state after it came from a parent, by giving the variable the value at a place."""

    variable: int
    parents: NDArray[np.int32]
    places: NDArray[np.uint8]


@dataclass
class Beam:
    estimates: IntArray
    ceiling: int  # Only lower costs are of interest.
    floor: int  # No assignment that has been left out costs less.
    variables: IntArray  # These have values that are still needed. They are in ascending order.
    places: NDArray[np.uint8]  # It has a row for each of them, and a column for each state.

    @classmethod
    def first(cls, bound: int, ceiling: int) -> Beam:
        estimates = np.array([bound] if bound < ceiling else [], np.int64)
        places = np.empty((0, len(estimates)), np.uint8)
        return cls(estimates, ceiling, ceiling, estimates[:0], places)

    def extend(
        self,
        bucket: Bucket,
        residuals: Sequence[Residual],
        sizes: Mapping[int, int],
        width: int,
        is_needed: Callable[[int], bool],
    ) -> Step:
        """Afterwards there are at most `width` states, and fewer if each is long."""
        x, count = bucket.variable, len(self.estimates)
        width = max(1, width * _SHORT_STATE // max(_SHORT_STATE, len(self.variables)))
        children = self.estimates[:, None]
        for context, cells in residuals:
            children = children + cells.take(self._keys(context, sizes), axis=0)
        if bucket.is_exact:  # Nothing that follows can make up for a worse value.
            chosen = children.argmin(axis=1) + sizes[x] * np.arange(count)
        else:
            chosen = np.flatnonzero(children < self.ceiling)
        estimates = children.reshape(-1)[chosen]
        if len(chosen) > 2 * width:
            kept = self._best(estimates, 2 * width)
            chosen, estimates = chosen[kept], estimates[kept]
        parents, places = np.divmod(chosen, sizes[x])
        step = Step(x, parents.astype(np.int32), places.astype(np.uint8))
        self.estimates, self.places = estimates, self.places[:, parents]
        spent = [y for y in bucket.context if not is_needed(y)]
        if spent:
            rows = np.searchsorted(self.variables, spent)
            self.variables = np.delete(self.variables, rows)
            self.places = np.delete(self.places, rows, 0)
        if is_needed(x):
            row = np.searchsorted(self.variables, x)
            self.variables = np.concatenate([self.variables[:row], [x], self.variables[row:]])
            self.places = np.concatenate([self.places[:row], step.places[None], self.places[row:]])
        if len(chosen) > 1 and (spent or not is_needed(x)):
            step = self._keep(self._undominated(sizes), step)
        if len(self.estimates) > width:
            step = self._keep(self._best(self.estimates, width), step)
        return step

    def _keys(self, variables: Sequence[int], sizes: Mapping[int, int]) -> IntArray:
        keys = np.zeros(len(self.estimates), np.int64)
        rows = np.searchsorted(self.variables, variables).tolist()
        for x, row in zip(variables, rows, strict=True):
            keys *= sizes[x]
            keys += self.places[row]
        return keys

    def _best(self, estimates: IntArray, count: int) -> IntArray:
        """Ties go to the first, so the choice is the same on every machine."""
        cut = int(np.partition(estimates, count)[count])
        self.floor = min(self.floor, cut)
        is_kept = estimates < cut
        is_kept[np.flatnonzero(estimates == cut)[: count - np.count_nonzero(is_kept)]] = True
        return np.flatnonzero(is_kept)

    def _undominated(self, sizes: Mapping[int, int]) -> IntArray:
        """Of the states that agree on all needed variables, only the cheapest counts."""
        count, variables = len(self.estimates), self.variables[: _KEY_BITS + 1].tolist()
        combinations = math.prod(sizes[x] for x in variables)
        if len(variables) > _KEY_BITS or combinations * count >= 2**_KEY_BITS:
            return np.arange(count)
        keys = self._keys(variables, sizes)
        keys, order = np.divmod(np.sort(keys * count + np.arange(count)), count)
        firsts = np.flatnonzero(np.diff(keys, prepend=-1))
        estimates = self.estimates[order]
        least = np.repeat(np.minimum.reduceat(estimates, firsts), np.diff(firsts, append=count))
        best = np.flatnonzero(estimates == least)
        return np.take(order, best[np.diff(keys[best], prepend=-1) > 0])

    def _keep(self, states: IntArray, step: Step) -> Step:
        self.estimates, self.places = self.estimates[states], self.places.take(states, axis=1)
        return Step(step.variable, step.parents[states], step.places[states])

    def encode(self) -> list[IntArray | list[int]]:
        cells = np.concatenate([self.places.reshape(-1), np.zeros(8, np.uint8)])
        words = cells[: len(cells) // 8 * 8].view("<i8")
        return [[self.ceiling, self.floor], self.estimates, self.variables, words]

    @classmethod
    def decode(cls, costs: IntArray, estimates: IntArray, ids: IntArray, words: IntArray) -> Beam:
        cells = words.astype("<i8").view(np.uint8)[: len(ids) * len(estimates)]
        ceiling, floor = costs.tolist()
        return cls(estimates, ceiling, floor, ids, cells.reshape(len(ids), len(estimates)))
