"""What agents call variables and constraints when they talk about a core.

A public one goes by its number in the problem. A private one goes by a negative handle, which says
whose it is and nothing else. It is the complement of the pair of a serial number and the owner, who
numbers handles as it first needs them.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np

from mpi_discsp.agent.core import packing
from mpi_discsp.model.arrays import BoolArray, IntArray, places_in


def in_order(names: Iterable[int]) -> IntArray:
    return np.array(sorted(names), np.int64)


def meant_for(agent: int, names: IntArray) -> IntArray:
    """Leave out the handles of other agents."""
    _, owners = packing.halves(~names)
    return np.compress((names >= 0) | (owners == agent), names)


def disclosed(names: Iterable[int], handles: Mapping[int, IntArray]) -> IntArray:
    """Return the problem's numbers, given each agent's `Names.handles` once the run is over."""
    return in_order(n if n >= 0 else int(handles[packing.low(~n)][packing.high(~n)]) for n in names)


class Names:
    """Names one agent's variables, or its constraints. A place is an index into its view."""

    def __init__(self, agent: int, numbers: IntArray, public: BoolArray) -> None:
        self.numbers, self.public = numbers, public
        self._agent = agent
        self._serial_of = np.full(len(numbers), -1, np.int32)
        self._places = np.empty(len(numbers), np.int32)  # The index is a serial number.
        self._issued = 0

    def of(self, places: IntArray) -> IntArray:
        """Return the names for some distinct places."""
        public = self.public[places]
        fresh = places[~public & (self._serial_of[places] < 0)]
        serials = np.arange(self._issued, self._issued + len(fresh))
        self._serial_of[fresh], self._places[serials] = serials, fresh
        self._issued += len(fresh)
        handles = ~packing.pairs(self._serial_of[places], self._agent)
        return np.where(public, self.numbers[places], handles)

    def find(self, names: IntArray) -> IntArray:
        """Return the place for each name, or -1 if it is out of sight."""
        places = np.full(len(names), -1, np.int64)
        serials, owners = packing.halves(~names)
        own, public = (names < 0) & (owners == self._agent), names >= 0
        places[own] = self._places[serials[own]]
        places[public] = self.place_of(names[public])
        return places

    def seen(self, names: IntArray) -> IntArray:
        """Return the places of those in sight, ascending."""
        places = self.find(names)
        return np.sort(places[places >= 0])

    def place_of(self, numbers: IntArray) -> IntArray:
        """Return the place for each of the problem's numbers, or -1."""
        return places_in(self.numbers, numbers)

    def handles(self) -> IntArray:
        """Return the problem's number behind each handle."""
        return self.numbers[self._places[: self._issued]]
