"""The parties of a job, one to a rank, and the sums that they work out without showing their terms.

Each party adds a random number to its term, and the next party subtracts that number from its own.
So the terms that all see are random, and their sum is right. This holds against parties that follow
the protocol and do not pool what they have seen, and not against whoever reads the network.
"""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Final, TypeVar

from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.parts.parties import Parties
from mpi_discsp.model.parts.sharing import keepers_of
from mpi_discsp.model.problem import Problem
from mpi_discsp.runtime.mpi.communicator import Communicator
from mpi_discsp.runtime.stages import Stages

T = TypeVar("T")

_MODULUS: Final = 2**255 - 19  # It is a prime, and far beyond any sum of costs.
_GCD_SAMPLES: Final = 48  # A wrong result has a chance of 2 ** -48, and is only a coarser grain.
_POWERS: Final = [*(-(2**bit) for bit in range(64, -1, -1)), 0, *(2**bit for bit in range(65))]
_THRESHOLDS: Final = 128  # Each round of `greatest` narrows its range by this factor.


def _random(size: int = 40) -> int:
    return int.from_bytes(os.urandom(size))


class SeveralParties(Parties):
    """Its collective methods may be called only from work that is given to `run`."""

    _stages: Stages

    def __init__(self, world: Communicator) -> None:
        self.world, self.agent, self.count = world, world.rank, world.size

    def run(self, work: Callable[[], T], stages: Stages | None = None) -> T:
        """Do the work at every party. If one raises InputError, all do. `stages` may stop it."""
        self._stages = stages or Stages(self.world, lambda: "")
        return self._stages.run(work)

    def holds(self, agent: int) -> bool:
        return agent == self.agent

    def keeps(self, problem: Problem, scope: Iterable[int]) -> bool:
        assert problem.owner is not None
        return min(map(problem.owner.item, scope), default=self.agent) == self.agent

    def kept(self, problem: Problem, constraints: IntArray) -> IntArray:
        assert problem.owner is not None
        keepers = keepers_of(problem.constraints.take(constraints), problem.owner, self.agent)
        return constraints.compress(keepers == self.agent)

    def exchange(self, letters: Mapping[int, T]) -> dict[int, T]:
        self._stages.meet()
        return self.world.exchange(letters)

    def everyones(self, value: T) -> list[T]:
        self._stages.meet()
        return self.world.everyones(value)

    def sums(self, numbers: Iterable[int]) -> list[int]:
        terms = list(numbers)
        masks = [_random() for _ in terms]
        (others,) = self.exchange({(self.agent + 1) % self.count: masks}).values()
        hidden = [(t + m - o) % _MODULUS for t, m, o in zip(terms, masks, others, strict=True)]
        half = _MODULUS // 2
        columns = zip(*self.world.everyones(hidden), strict=True)
        return [(sum(column) + half) % _MODULUS - half for column in columns]

    def _anys(self, truths: Iterable[object]) -> list[bool]:
        """A random term for each truth hides how many there are."""
        return [*map(bool, self.sums(_random() if truth else 0 for truth in truths))]

    def any(self, truth: object) -> bool:
        return self._anys([truth])[0]

    def greatest(self, number: int | None) -> int | None:
        """The parties learn which thresholds any number reaches, and so only the greatest."""
        assert number is None or _POWERS[0] <= number < _POWERS[-1]
        thresholds = _POWERS
        while reached := sum(self._anys(number is not None and number >= t for t in thresholds)):
            low, beyond = thresholds[reached - 1 : reached + 1]
            if beyond - low == 1:
                return low
            thresholds = [*range(low, beyond, -((low - beyond) // _THRESHOLDS)), beyond]
        return None

    def gcd(self, number: int) -> int:
        return math.gcd(*self.sums(number * _random(16) for _ in range(_GCD_SAMPLES)))
