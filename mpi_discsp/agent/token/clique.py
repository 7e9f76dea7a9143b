"""A clique that the token has found, and that counts as a constraint from then on."""

from __future__ import annotations

from typing import Final, NamedTuple

import numpy as np

from mpi_discsp.model.arrays import IntArray

DIFFERENT: Final = 0  # The members must all differ.
APART: Final = 1  # The members must keep apart, like tasks on one machine.
INTERCHANGEABLE: Final = 2  # The members differ, and by symmetry take the first values in order.


class Clique(NamedTuple):
    origin: int
    kind: int
    members: IntArray  # A row has the fields of `records.CliqueMember`.

    @classmethod
    def from_words(cls, origin: int, kind: int, words: IntArray) -> Clique:
        return cls(origin, kind, words.reshape(-1, 3))

    @property
    def variable_ids(self) -> IntArray:
        return self.members[:, 0]

    @property
    def owners(self) -> list[int]:
        return sorted(set(self.members[:, 1].tolist()))

    @property
    def lengths(self) -> IntArray:
        return self.members[:, 2]

    @property
    def is_hidden(self) -> bool:
        return bool(self.members[0, 0] < 0)

    def hidden(self) -> Clique:
        """Return what other agents may know of a clique that has one owner."""
        (owner,) = self.owners
        return self._replace(members=np.array([[-1, owner, 0]]))
