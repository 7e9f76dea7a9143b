"""A *copy* is a full set of the agents with a token of its own. One agent's copies are *twins*.

Within a copy, agents go by their numbers. On the wire each has an *address*, which counts on
through the copies.
"""

from __future__ import annotations

from functools import cache
from typing import Final, NamedTuple

FAN_OUT: Final = 3  # In each round a copy sends to at most so many others, and hears from as many.
_BREAKOUT_PERIOD: Final = 8  # One copy in so many stays in breakout.


class Copy(NamedTuple):
    number: int = 0
    of: int = 1  # There are so many copies in all.
    agents: int = 1  # Each has so many agents.

    @property
    def first_address(self) -> int:
        return self.number * self.agents

    @property
    def prefers_breakout(self) -> bool:
        return self.number % _BREAKOUT_PERIOD == FAN_OUT

    @property
    def reach(self) -> int:
        """News that everybody passes on has reached all copies after so many rounds."""
        rounds = 1
        while (FAN_OUT + 1) ** rounds < self.of:
            rounds += 1
        return rounds

    def receivers(self, round_number: int) -> list[int]:
        return [(self.number + offset) % self.of for offset in self._offsets(round_number)]

    def senders(self, round_number: int) -> list[int]:
        return [(self.number - offset) % self.of for offset in self._offsets(round_number)]

    def _offsets(self, round_number: int) -> list[int]:
        return _offsets(self.of, round_number % self.reach)


@cache
def _offsets(copies: int, place: int) -> list[int]:
    """These are the digits of a dissemination barrier, one place after another."""
    unit = (FAN_OUT + 1) ** place
    return sorted({digit * unit % copies for digit in range(1, FAN_OUT + 1)} - {0})
