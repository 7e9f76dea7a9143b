# cython: language_level=3
"""Grows one clique greedily across agents, each of whom knows the edges of its own variables.

The token carries the members and the candidates, who are adjacent to all members. A candidate's
score is at least its number of neighbours among the candidates. Its owner makes that exact, and
adds it if it is still the best.
"""

from __future__ import annotations

from mpi_discsp.agent.core.arrays import Arena, Vec
from mpi_discsp.agent.core.codes import DISJUNCTION, INFINITY, NOT_EQUAL
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.lcg.variables import Variables
from mpi_discsp.agent.token.clique import DIFFERENT
from mpi_discsp.agent.token.records import CliqueCandidates, CliqueMembers


class GreedyClique:
    """A set of variables is held as a stamp on each, so a new stamp empties it."""

    def __init__(self, network: Network, variables: Variables) -> None:
        self._network = network
        self._variables = variables
        self.kind: int = DIFFERENT
        self.members = CliqueMembers()
        self.candidates = CliqueCandidates()
        self._local = Vec()  # This is each candidate's variable in this network, or -1.
        self._arena = Arena()
        self._in_pool = self._arena.new_ints(self._network.variables, 0)
        self._pool_stamp = 0
        self._adjacent = self._arena.new_ints(self._network.variables, 0)
        self._adjacent_stamp = 0

    def begin(self, x: int, kind: int) -> None:
        """Start from an own variable.

        A private one's neighbours are all this agent's. A public one takes no private candidates,
        since the token would carry their ids.
        """
        network = self._network
        self.kind = kind
        self.members.truncate(0)
        self.candidates.truncate(0)
        self._adjacent_stamp += 1
        self._add_candidate(x)
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            y = network.edge_other[edge]
            is_new = self._gap(x, edge) > 0 and self._adjacent[y] != self._adjacent_stamp
            if is_new and (network.public[y] or not network.public[x]):
                self._add_candidate(y)
        self._find_candidates()
        self._add_member(0)

    def grow(self) -> int:
        """Add members while the best candidate is this agent's. Then return its owner, or -1."""
        self._find_candidates()
        while self.candidates.size:
            best = self._best_candidate()
            if self.candidates.at(best).owner != self._network.agent:
                return self.candidates.at(best).owner
            self._add_member(best)
        return -1

    def _gap(self, x: int, edge: int) -> int:
        """Return how far ahead of its neighbour an edge keeps x, or 0 if it is of another kind."""
        network = self._network
        c = network.edge_constraint[edge]
        band = network.edge_band[edge]
        if self.kind == DIFFERENT:
            if network.kind[c] != NOT_EQUAL or network.band_low[band] != 0:
                return 0
            return 1 if self._variables.can_list_scope(c) else 0
        if network.kind[c] != DISJUNCTION or network.band_high[band] < 0:
            return 0
        return max(0, 1 - network.band_low[band])

    def _add_candidate(self, x: int) -> None:
        self._adjacent[x] = self._adjacent_stamp
        candidate = self.candidates.push()
        candidate.variable_id = self._network.variable_id[x]
        candidate.owner = self._network.owner[x]
        candidate.score = INFINITY

    def _best_candidate(self) -> int:
        """Make the own candidates' scores exact. A tie goes to an own one, which saves a hop."""
        best = 0
        for index in range(self.candidates.size):
            candidate = self.candidates.at(index)
            mine = candidate.owner == self._network.agent
            if mine:
                candidate.score = self._mark_neighbours(self._local.at(index))
            candidate.score = min(candidate.score, self.candidates.size - 1)
            lead = candidate.score - self.candidates.at(best).score
            if lead > 0 or (mine and lead == 0):
                best = index
        return best

    def _find_candidates(self) -> None:
        self._local.clear()
        for index in range(self.candidates.size):
            self._local.push(self._network.find(self.candidates.at(index).variable_id))
        self._pool_candidates()

    def _pool_candidates(self) -> None:
        self._pool_stamp += 1
        for index in range(self._local.size):
            if self._local.at(index) >= 0:
                self._in_pool[self._local.at(index)] = self._pool_stamp

    def _mark_neighbours(self, x: int) -> int:
        """Stamp the candidates that are adjacent to x, and return their number."""
        network = self._network
        self._adjacent_stamp += 1
        count = 0
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            y = network.edge_other[edge]
            if network.edge_band[edge] < 0 or self._in_pool[y] != self._pool_stamp:
                continue
            if self._adjacent[y] != self._adjacent_stamp and self._gap(x, edge) > 0:
                self._adjacent[y] = self._adjacent_stamp
                count += 1
        return count

    def _add_member(self, chosen: int) -> None:
        x = self._local.at(chosen)
        assert self._network.mine(x)
        self._mark_neighbours(x)
        length = self._least_gap(x)
        member = self.members.push()
        member.variable_id = self._network.variable_id[x]
        member.owner = self._network.agent
        member.length = length
        kept = 0
        for index in range(self.candidates.size):
            y = self._local.at(index)
            if y >= 0 and self._adjacent[y] == self._adjacent_stamp:
                self._local.set(kept, y)
                survivor = self.candidates.at(kept)
                survivor.variable_id = self.candidates.at(index).variable_id
                survivor.owner = self.candidates.at(index).owner
                survivor.score = self.candidates.at(index).score - 1
                kept += 1
        self._local.truncate(kept)
        self.candidates.truncate(kept)
        self._pool_candidates()

    def _least_gap(self, x: int) -> int:
        """Return the least gap to the members so far and to the adjacent candidates."""
        network = self._network
        self._pool_stamp += 1
        for index in range(self.members.size):
            y = network.find(self.members.at(index).variable_id)
            assert y >= 0
            self._in_pool[y] = self._pool_stamp
        least = INFINITY
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            y = network.edge_other[edge]
            gap = self._gap(x, edge)
            if gap == 0:
                continue
            if self._adjacent[y] == self._adjacent_stamp or self._in_pool[y] == self._pool_stamp:
                least = min(least, gap)
        return least
