"""A clique that the token has found, and that counts as a constraint from then on."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Final, NamedTuple

import numpy as np

from mpi_discsp.model.arrays import IntArray

DIFFERENT: Final = 0  # The members must all differ.
APART: Final = 1  # The members must keep apart, like tasks on one machine.
INTERCHANGEABLE: Final = 2  # The members differ, and by symmetry take the first values in order.


# These are the columns of a clique's members, which are the fields of `records.CliqueMember`.
VARIABLE_ID, OWNER, LENGTH = range(3)
MEMBER_WORDS: Final = 3


class Clique(NamedTuple):
    origin: int
    kind: int
    members: IntArray

    @classmethod
    def from_words(cls, origin: int, kind: int, words: IntArray) -> Clique:
        return cls(origin, kind, words.reshape(-1, MEMBER_WORDS))

    @property
    def variable_ids(self) -> IntArray:
        return self.members[:, VARIABLE_ID]

    @property
    def owners(self) -> list[int]:
        return sorted(set(self.members[:, OWNER].tolist()))

    @property
    def lengths(self) -> IntArray:
        return self.members[:, LENGTH]

    @property
    def is_hidden(self) -> bool:
        return bool(self.members[0, VARIABLE_ID] < 0)

    def hidden(self) -> Clique:
        """Return what other agents may know of a clique that has one owner."""
        (owner,) = self.owners
        return self._replace(members=np.array([[-1, owner, 0]]))


def pack_members(members_by_origin: Mapping[int, IntArray]) -> IntArray:
    """Return, end to end, a row of an origin and a member for each member of some cliques."""
    rows = [np.insert(members, 0, origin, axis=1) for origin, members in members_by_origin.items()]
    return np.concatenate([np.empty((0, 1 + MEMBER_WORDS), np.int64), *rows]).reshape(-1)


def unpack_members(words: IntArray) -> dict[int, IntArray]:
    """Return the members by origin, given what `pack_members` has made of them."""
    rows = words.reshape(-1, 1 + MEMBER_WORDS)
    origins, members = rows[:, 0], rows[:, 1:]
    return {origin: members[origins == origin] for origin in set(origins.tolist())}
