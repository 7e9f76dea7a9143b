# cython: language_level=3
"""Grows one clique greedily across agents, each of whom knows the edges of its own variables.

The token carries the members and the candidates, who are adjacent to all members. A candidate's
score is at least its number of neighbours among the candidates. Its owner makes that exact, and
adds it if it is still the best.
"""

from __future__ import annotations

from mpi_discsp.agent.core.arena import Arena
from mpi_discsp.agent.core.codes import DISJUNCTION, FAR, NOT_EQUAL
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.learning.layout import DIFFERENT, MOST_LISTED


class Clique:
    def __init__(self, network: Network) -> None:
        self._network = network
        self.kind = DIFFERENT
        self.members = Vec()  # variable, owner, length: its least gap to any other
        self.candidates = Vec()  # variable, owner, score
        self._seen = Vec()  # each candidate's variable in this network, or -1
        self._arena = Arena()
        self._standing = self._arena.new_ints(self._network.variables, 0)  # stamps
        self._met = self._arena.new_ints(self._network.variables, 0)
        self._stamp = 0
        self._standing_stamp = 0

    def gap(self, x: int, edge: int, kind: int) -> int:
        """How far ahead of its neighbour an edge of a kind keeps a variable; 0 for any other
        edge."""
        network = self._network
        c = network.edge_constraint[edge]
        band = network.edge_band[edge]
        if kind == DIFFERENT:
            if network.kind[c] != NOT_EQUAL or network.band_low[band]:
                return 0
            size = max(network.domains.size(x), network.domains.size(network.edge_other[edge]))
            return 1 if size <= MOST_LISTED else 0
        if network.kind[c] != DISJUNCTION or network.band_high[band] < 0:
            return 0
        return max(0, 1 - network.band_low[band])

    def begin(self, x: int, kind: int) -> None:
        """A private seed's neighbours are all this agent's. A public one takes no private ones."""
        network = self._network
        self.kind = kind
        self.members.size = 0
        self.candidates.size = 0
        self._stamp += 1
        self._propose(x)
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            y = network.edge_other[edge]
            if (
                self.gap(x, edge, kind)
                and self._met[y] != self._stamp
                and network.public[y] >= network.public[x]
            ):
                self._propose(y)
        self._look_up()
        self._add(0)

    def _propose(self, x: int) -> None:
        self._met[x] = self._stamp
        self.candidates.push(self._network.variable_id[x])
        self.candidates.push(self._network.owner[x])
        self.candidates.push(FAR)

    def grow(self) -> int:
        """Add members while the best candidate is this agent's. Then return its owner, or -1."""
        self._look_up()
        while self.candidates.size:
            words = self.candidates.data
            best = 0
            for at in range(0, self.candidates.size, 3):
                mine = words[at + 1] == self._network.agent
                most = self._count_neighbours(self._seen.data[at // 3]) if mine else words[at + 2]
                words[at + 2] = min(most, self._seen.size - 1)
                if words[at + 2] > words[best + 2] or (mine and words[at + 2] == words[best + 2]):
                    best = at
            if words[best + 1] != self._network.agent:
                return words[best + 1]
            self._add(best)
        return -1

    def _look_up(self) -> None:
        self._seen.size = 0
        for at in range(0, self.candidates.size, 3):
            self._seen.push(self._network.find(self.candidates.data[at]))
        self._stamp_candidates()

    def _stamp_candidates(self) -> None:
        self._standing_stamp += 1
        for at in range(self._seen.size):
            if self._seen.data[at] >= 0:
                self._standing[self._seen.data[at]] = self._standing_stamp

    def _count_neighbours(self, x: int) -> int:
        """Among the candidates. They are left stamped as met."""
        network = self._network
        self._stamp += 1
        count = 0
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            y = network.edge_other[edge]
            if network.edge_band[edge] < 0 or self._standing[y] != self._standing_stamp:
                continue
            if self._met[y] != self._stamp and self.gap(x, edge, self.kind):
                self._met[y] = self._stamp
                count += 1
        return count

    def _add(self, chosen: int) -> None:
        words = self.candidates.data
        x = self._seen.data[chosen // 3]
        self._count_neighbours(x)
        self.members.extend(words, chosen, chosen + 2)
        self.members.push(self._least_gap(x))
        kept = 0
        for at in range(self._seen.size):
            y = self._seen.data[at]
            if y >= 0 and self._met[y] == self._stamp:
                self._seen.data[kept] = y
                words[3 * kept] = words[3 * at]
                words[3 * kept + 1] = words[3 * at + 1]
                words[3 * kept + 2] = words[3 * at + 2] - 1
                kept += 1
        self._seen.size = kept
        self.candidates.size = 3 * kept
        self._stamp_candidates()

    def _least_gap(self, x: int) -> int:
        """To the members so far, and to the candidates that remain."""
        network = self._network
        self._standing_stamp += 1
        for at in range(0, self.members.size - 2, 3):
            self._standing[network.find(self.members.data[at])] = self._standing_stamp
        least = FAR
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            y = network.edge_other[edge]
            gap = self.gap(x, edge, self.kind)
            if gap and (self._met[y] == self._stamp or self._standing[y] == self._standing_stamp):
                least = min(least, gap)
        return least
