# cython: language_level=3
"""Which neighbour sees which variable, and the news of variables that messages carry.

A *ghost* is a variable that an agent sees but does not own. A message names it by a *slot*. Two
neighbours agree on slots without talking, since both number the variables in ascending order.
"""

from __future__ import annotations

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Arena, Vec
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.disbo.detection.rounds import Rounds


class Ghosts:
    """A neighbour is given by its place among the neighbours."""

    def __init__(self, network: Network, rounds: Rounds) -> None:
        arena = Arena()
        self._arena: Arena = arena
        self._network = network
        self._rounds = rounds
        count = rounds.neighbours.size
        self._ghost_start = arena.new_ints(count + 2, 0)
        self._ghosts = arena.new_ints(network.variables, 0)
        self._audience_start = arena.new_ints(network.variables + 1, 0)
        self._audience = Vec()  # Each item is the pair of a neighbour and a slot.
        self._slots = arena.new_ints(count, 0)
        self._last_seen = arena.new_ints(count, -1)
        # The news for each neighbour is a linked list, from the latest item backwards.
        self._news_slots = Vec()
        self._news_words = Vec()
        self._news_previous = Vec()
        self._latest = arena.new_longs(count, -1)
        self._list_ghosts()
        self._list_audiences()

    def ghost(self, place: int, slot: int) -> int:
        assert 0 <= slot < self._ghost_start[place + 1] - self._ghost_start[place]
        return self._ghosts[self._ghost_start[place] + slot]

    def announce(self, x: int, word: int) -> None:
        """Prepare to tell a word about a variable to every neighbour that sees it."""
        for index in range(self._audience_start[x], self._audience_start[x + 1]):
            place = packing.high(self._audience.at(index))
            self._news_slots.push(packing.low(self._audience.at(index)))
            self._news_words.push(word)
            self._news_previous.push(self._latest[place])
            self._latest[place] = self._news_words.size - 1

    def has_news(self, place: int) -> bool:
        return self._latest[place] >= 0

    def write_news(self, place: int, queue: Vec) -> None:
        """Hand over what was prepared for a neighbour. Neighbours must be served in order."""
        item = self._latest[place]
        while item >= 0:
            queue.push(self._news_slots.at(item))
            queue.push(self._news_words.at(item))
            item = self._news_previous.at(item)
        self._latest[place] = -1
        if place == self._rounds.neighbours.size - 1:
            self._news_slots.clear()
            self._news_words.clear()
            self._news_previous.clear()

    def _list_ghosts(self) -> None:
        network = self._network
        for x in range(network.variables):
            if not network.mine(x):
                self._ghost_start[self._rounds.place_of(network.owner[x]) + 2] += 1
        for place in range(self._rounds.neighbours.size):
            self._ghost_start[place + 2] += self._ghost_start[place + 1]
        for x in range(network.variables):
            if not network.mine(x):
                place = self._rounds.place_of(network.owner[x])
                self._ghosts[self._ghost_start[place + 1]] = x
                self._ghost_start[place + 1] += 1

    def _list_audiences(self) -> None:
        network = self._network
        for x in range(network.variables):
            if network.public[x] and network.mine(x):
                for edge in range(network.edge_start[x], network.edge_start[x + 1]):
                    c = network.edge_constraint[edge]
                    if network.edge_band[edge] >= 0:
                        self._admit(x, network.owner[network.edge_other[edge]])
                        continue
                    owners = network.other_owners(c)
                    for index in range(owners.size):
                        self._admit(x, owners.at(index))
            self._audience_start[x + 1] = self._audience.size

    def _admit(self, x: int, agent: int) -> None:
        if agent != self._network.agent:
            place = self._rounds.place_of(agent)
            if self._last_seen[place] != x:
                self._last_seen[place] = x
                self._audience.push(packing.pair(place, self._slots[place]))
                self._slots[place] += 1
