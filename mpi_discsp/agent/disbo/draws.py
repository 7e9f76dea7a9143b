# cython: language_level=3
"""The random choices of DisBO: the first values, and the ties between equally good values.

A draw depends on the seed, the variable's id and the number of its agent's moves, and on no earlier
draw. So it is the same on any number of ranks and under every kind of detection, and a checkpoint
has nothing more to save.
"""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.codes import NO_DRAW

SEED_SALT: Final = 0x45D9F3B


class Draws:
    """Each draw has 32 bits."""

    def __init__(self, seed: int, has_random_ties: bool) -> None:
        mixed = packing.scrambled(packing.high(seed)) ^ packing.low(seed) ^ SEED_SALT
        self._salt = packing.scrambled(mixed)
        self._has_random_ties = has_random_ties
        self.moves = 0  # A draw that is used brings a move, so no variable uses one twice.

    def first_value(self, variable_id: int) -> int:
        return packing.scrambled(packing.low(packing.scrambled(variable_id + 1) + self._salt))

    def tie(self, variable_id: int) -> int:
        """Return the draw for a public variable's best values, or NO_DRAW."""
        if not self._has_random_ties:
            return NO_DRAW
        step = packing.scrambled(packing.low(self.moves + 1))
        return packing.scrambled(self.first_value(variable_id) ^ step)
