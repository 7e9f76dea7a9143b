# cython: language_level=3
"""The four ways to detect the global state. All give every agent the same summary."""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core.arena import Longs
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.agent.core.messages import BRANCH, HEADER, SENDER, SUMMARY, TAG
from mpi_discsp.agent.disbo.detection.detector import Detector
from mpi_discsp.agent.disbo.detection.rounds import Rounds
from mpi_discsp.model.arrays import IntArray

GATHER: Final = 0
CLIMB: Final = 1
DESCEND: Final = 2


class StateDetection(Detector):
    """The paper's StateDetection: d_max rounds, in each of which every agent tells its
    neighbours."""

    def cost(self) -> int:
        return self.diameter * self.rounds.links

    def proceed(self) -> bool:
        if self.stage >= self.diameter:
            return True
        self.stage += 1
        self.rounds.begin(self.rounds.neighbours.size)
        for place in range(self.rounds.neighbours.size):
            self.tell(self.rounds.neighbours.data[place])
        return False


class Piggyback(StateDetection):
    """The same flooding, carried by d_max rounds of proposals and values while the search goes on.

    The summary then describes an earlier state. But if nothing could move in that state, it is
    still the present one, so the same real minima are found.
    """

    def rides(self) -> bool:
        return True


class Broadcast(Detector):
    """One round, in which every agent tells every other."""

    def cost(self) -> int:
        return len(self.rounds.team.members) * (len(self.rounds.team.members) - 1)

    def proceed(self) -> bool:
        self.stage += 1
        if self.stage == 1:
            self.rounds.begin(len(self.rounds.team.members) - 1)
            for member in self.rounds.team.members:
                if member != self.rounds.outbox.agent:
                    self.tell(member)
        return self.stage > 1


class Tree(Detector):
    """Summaries climb a spanning tree and the team's comes down it: 2 (agents - 1) messages.

    The agents grow the tree before the first detection. For d_max rounds they flood the smallest
    agent, and each takes as its parent the smallest neighbour among those that brought it first. In
    one more round the parents learn their children.
    """

    def __init__(self, rounds: Rounds) -> None:
        Detector.__init__(self, rounds)
        self.parent = -1
        self.children = Vec()
        self._root: int = rounds.outbox.agent
        self._growth = 0  # rounds spent growing
        self._heard = 0  # the round that brought the root

    def cost(self) -> int:
        growing = (self.diameter + 1 - self._growth) * self.rounds.links
        return growing + 2 * (len(self.rounds.team.members) - 1)

    def proceed(self) -> bool:
        if self._growth <= self.diameter:
            self._grow()
            return False
        if self.stage == GATHER:
            self.rounds.begin(self.children.size)
        elif self.stage == CLIMB:
            if self.parent >= 0:
                self.tell(self.parent)
            self.rounds.begin(1 if self.parent >= 0 else 0)
        else:
            for place in range(self.children.size):
                self.tell(self.children.data[place])
        self.stage += 1
        return self.stage > DESCEND

    def _grow(self) -> None:
        self._growth += 1
        self.children.size = 0
        self.rounds.begin(self.rounds.neighbours.size)
        for place in range(self.rounds.neighbours.size):
            neighbour = self.rounds.neighbours.data[place]
            self.rounds.outbox.send(neighbour, BRANCH, self.rounds.turn, [self._root, self.parent])

    def receive(self, words: Longs, at: int) -> None:
        if words[at + TAG] != BRANCH:
            self.merge(words, at + HEADER)
            return
        sender = words[at + SENDER]
        root = words[at + HEADER]
        tied = root == self._root and self._heard == self._growth and sender < self.parent
        if root < self._root or tied:
            self._root = root
            self.parent = sender
            self._heard = self._growth
        if words[at + HEADER + 1] == self.rounds.outbox.agent:
            self.children.push(sender)

    def save(self) -> list[int]:
        children = sorted(self.children.to_array().tolist())
        return [*Detector.save(self), self._growth, self.parent, *children]

    def restore(self, saved: IntArray) -> None:
        Detector.restore(self, saved)
        self._growth = saved[1 + SUMMARY]
        self.parent = saved[2 + SUMMARY]
        self.children.load(saved[3 + SUMMARY :])
