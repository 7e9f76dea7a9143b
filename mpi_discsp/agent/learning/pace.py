# cython: language_level=3
"""The counters that the learning token carries, and when they tell it to restart, hunt or move
on."""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core.arena import Longs
from mpi_discsp.agent.core.containers import Vec

RESTART_UNIT: Final = 128  # conflicts, times the Luby sequence
FIRST_HUNT: Final = 64  # conflicts; each later hunt waits 16 times as long
MOST_HUNTS: Final = 3
LEAST_PATIENCE: Final = 4
THRIFT: Final = 8192
LANDMARKS: Final = 4
COUNTERS: Final = 8


def _luby(index: int) -> int:
    """1, 1, 2, 1, 1, 2, 4... from index 1."""
    size = 1
    while size < index:
        size = 2 * size + 1
    return (size + 1) >> 1 if size == index else _luby(index - (size >> 1))


class Pace:
    def __init__(self) -> None:
        self.effort = 0  # left until the token gives up
        self.restarts = 0
        self.restart_at = 0  # conflicts
        self.hunts = 0
        self.unchecked = 0  # decisions since nobody was due
        self.streak = 0  # decisions since the last conflict
        self.summoned = False  # the holder was sent for, and is to decide next
        self.home = -1  # if not negative, the agent who is to take the first decision
        self.landmarks = Vec()  # public variables near the token's start, or -1
        self.landmarks.fill(LANDMARKS, -1)

    def plan_restart(self, conflicts: int, stretch: int) -> None:
        self.restarts += 1
        self.restart_at = conflicts + stretch * RESTART_UNIT * _luby(self.restarts)

    def is_time_to_hunt(self, conflicts: int) -> bool:
        return self.hunts < MOST_HUNTS and conflicts >= FIRST_HUNT << (4 * self.hunts)

    def is_out_of_patience(self, conflicts: int) -> bool:
        """Whether the agents who are due should catch up before another decision.

        Deciding without them saves messages and costs conflicts, so patience shrinks as a problem
        proves hard. It grows along a descent that meets no conflict.
        """
        return self.unchecked >= LEAST_PATIENCE + THRIFT // (64 + conflicts) + self.streak // 4

    def mark(self, variables: list[int]) -> None:
        for at in range(LANDMARKS):
            self.landmarks.data[at] = variables[at] if at < len(variables) else -1

    def write(self, out: Vec) -> None:
        out.push(self.effort)
        out.push(self.restarts)
        out.push(self.restart_at)
        out.push(self.hunts)
        out.push(self.unchecked)
        out.push(self.streak)
        out.push(self.summoned)
        out.push(self.home)
        out.extend(self.landmarks.data, 0, LANDMARKS)

    def read(self, words: Longs, at: int) -> int:
        """Returns where it ends."""
        self.effort = words[at]
        self.restarts = words[at + 1]
        self.restart_at = words[at + 2]
        self.hunts = words[at + 3]
        self.unchecked = words[at + 4]
        self.streak = words[at + 5]
        self.summoned = words[at + 6] != 0
        self.home = words[at + 7]
        self.landmarks.size = 0
        self.landmarks.extend(words, at + COUNTERS, at + COUNTERS + LANDMARKS)
        return at + COUNTERS + LANDMARKS
