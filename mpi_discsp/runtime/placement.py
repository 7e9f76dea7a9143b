"""Which rank hosts which agents of which copies."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mpi_discsp.agent.core.copies import Copy
from mpi_discsp.model.arrays import IntArray


def _dealt(rank: int, ranks: int, items: int) -> range:
    """Item i is on rank i while there are ranks enough; otherwise each rank has an equal run."""
    if items <= ranks:
        return range(min(rank, items), min(rank + 1, items))
    return range(-(-rank * items // ranks), -(-(rank + 1) * items // ranks))


class Placement(NamedTuple):
    """Every copy gets equally many ranks of its own, or else each rank hosts whole copies."""

    ranks: int
    agents: int
    copies: int

    @property
    def _ranks_per_copy(self) -> int:
        return max(1, self.ranks // self.copies)

    def copies_on(self, rank: int) -> list[Copy]:
        groups = self.ranks // self._ranks_per_copy
        numbers = _dealt(rank // self._ranks_per_copy, groups, self.copies)
        return [Copy(number, self.copies, self.agents) for number in numbers]

    def agents_on(self, rank: int) -> range:
        """The rank hosts these agents of each of its copies."""
        if not self.copies_on(rank):
            return range(0)
        return _dealt(rank % self._ranks_per_copy, self._ranks_per_copy, self.agents)

    def rank_of(self) -> IntArray:
        """Return the rank of each address."""
        sizes = [len(self.copies_on(r)) * len(self.agents_on(r)) for r in range(self.ranks)]
        return np.repeat(np.arange(self.ranks), sizes)
