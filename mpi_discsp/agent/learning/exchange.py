# cython: language_level=3
"""What the learning tokens that meet at one agent have in common, and hand to each other."""

from __future__ import annotations

from typing import Final

import numpy as np

from mpi_discsp.agent.core.codes import LOW
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.agent.learning.catalog import Catalog, Handles
from mpi_discsp.agent.learning.layout import EQUALITY, INTEGER, KEY, LITERAL, PHASE, ROLE
from mpi_discsp.agent.learning.replica import Replica
from mpi_discsp.model.arrays import IntArray

MOST_WAITING: Final = 2**16  # words of nogoods, for a token that stays away


class Exchange:
    def __init__(self) -> None:
        self.handles = Handles()
        self.own_cliques: dict[int, IntArray] = {}  # the members of those within this agent
        self._replicas: dict[int, Replica] = {}  # by token
        self._taken: dict[tuple[int, int], int] = {}  # words of one ledger that another has

    def join(self, token: int, replica: Replica) -> None:
        self._replicas[token] = replica
        for other in self._replicas.values() if len(self._replicas) > 1 else ():
            other.logging = other.sharing = True

    def offer(self, replica: Replica) -> None:
        """Leave a token's new short nogoods for the others."""
        other: Replica
        for other in self._replicas.values():
            if other is not replica and other.inbox.size < MOST_WAITING:
                other.inbox.extend(replica.shared.data, 0, replica.shared.size)
        replica.shared.size = 0

    def collect(self, token: int) -> None:
        """Take what was left for a token. The blame for it, and the cliques, come along."""
        replica: Replica = self._replicas[token]
        other: Replica
        for number, other in self._replicas.items():
            if other is not replica:
                words = other.ledger.words
                replica.ledger.take(words.data, self._taken.get((number, token), 0), words.size)
                self._taken[number, token] = words.size
        replica.take_inbox()

    def bequeath(self, token: int, heir_token: int) -> None:
        """Give an ended search's values and nogoods to the one that goes on."""
        replica: Replica = self._replicas[token]
        heir: Replica | None = self._replicas.get(heir_token)
        if heir is not None:
            replica.brancher.save_phases(0)
            for at in range(1, replica.joined.size, 2):
                variable = replica.joined.data[at] + 1
                heir.catalog.put(variable, PHASE, replica.catalog.get(variable, PHASE))
            replica.ledger.take_array(replica.root_origins())
            heir.inbox.push_array(replica.records())

    def labelled(self, token: int) -> IntArray:
        replica: Replica = self._replicas[token]
        catalog: Catalog = replica.catalog
        found = Vec()
        for position in range(replica.trail.size_at(0), replica.trail.size):
            side = replica.trail.field(position, LITERAL) & LOW
            role = catalog.get(side >> 1, ROLE)
            if role == INTEGER or (role == EQUALITY and not side & 1):
                found.push(catalog.get(side >> 1, KEY) >> 34)
        return np.unique(found.to_array())
