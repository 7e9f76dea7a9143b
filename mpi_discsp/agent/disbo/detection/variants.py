# cython: language_level=3
"""The four ways to detect the global state. All give every agent the same summary."""

from __future__ import annotations

from typing import Final

import numpy as np

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.messages import Message
from mpi_discsp.agent.core.tags import BRANCH
from mpi_discsp.agent.disbo.detection.detector import Detector
from mpi_discsp.agent.disbo.detection.rounds import Rounds
from mpi_discsp.agent.disbo.detection.summary import SUMMARY_WORDS
from mpi_discsp.model.arrays import IntArray

# These are the stages of a detection by the tree.
GATHER: Final = 0
CLIMB: Final = 1
DESCEND: Final = 2


class StateDetection(Detector):
    """The paper's flooding: in each of d_max rounds, every agent tells its neighbours."""

    def cost(self) -> int:
        return self.diameter * self.rounds.links

    def proceed(self) -> bool:
        if self.stage >= self.diameter:
            return True
        self.stage += 1
        self.rounds.begin(self.rounds.neighbours.size)
        for place in range(self.rounds.neighbours.size):
            self.tell(self.rounds.neighbours.at(place))
        return False


class PiggybackedDetection(StateDetection):
    """The same flooding, carried by d_max rounds of proposals and values while the search goes on.

    The summary then describes an earlier state. But if nothing could move in that state, it is
    still the present one, so the same real minima are found.
    """

    def rides(self) -> bool:
        return True


class BroadcastDetection(Detector):
    """Every agent tells every other, in one round."""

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


class TreeDetection(Detector):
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
        self._growth = 0  # So many rounds have been spent on growing.
        self._heard = 0  # This round brought the root.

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
                self.tell(self.children.at(place))
        self.stage += 1
        return self.stage > DESCEND

    def _grow(self) -> None:
        self._growth += 1
        self.children.clear()
        self.rounds.begin(self.rounds.neighbours.size)
        for place in range(self.rounds.neighbours.size):
            neighbour = self.rounds.neighbours.at(place)
            self.rounds.outbox.send(neighbour, BRANCH, self.rounds.turn, [self._root, self.parent])

    def receive(self, message: Message) -> None:
        if message.tag != BRANCH:
            self.merge(message.payload)
            return
        sender = message.sender
        root = message.payload.next()
        senders_parent = message.payload.next()
        tied = root == self._root and self._heard == self._growth and sender < self.parent
        if root < self._root or tied:
            self._root = root
            self.parent = sender
            self._heard = self._growth
        if senders_parent == self.rounds.outbox.agent:
            self.children.push(sender)

    def save(self) -> list[int]:
        children = sorted(self.children.to_array().tolist())
        return [*Detector.save(self), self._growth, self.parent, *children]

    def restore(self, saved: IntArray) -> None:
        Detector.restore(self, saved)
        self._growth, self.parent, *children = saved[1 + SUMMARY_WORDS :].tolist()
        self.children.load(np.array(children, np.int64))
