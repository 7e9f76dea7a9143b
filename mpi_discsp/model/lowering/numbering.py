"""The ids of the flat problem, on which all who lower a share of it must agree.

The source's variables keep their ids, and the hidden ones follow. Hidden variables and pieces are
both in the order of their source constraints.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.model.arrays import IntArray, offsets_of
from mpi_discsp.model.limits import MAX_CONSTRAINTS, MAX_VARIABLES


class Growth(NamedTuple):
    """The source constraints that do not become exactly one piece with no hidden variable."""

    source_ids: IntArray  # They are in ascending order.
    pieces: IntArray
    hidden: IntArray


class Numbering(NamedTuple):
    source_variables: int
    growth: Growth

    @classmethod
    def of(cls, variables: int, constraints: int, shares: Sequence[Growth]) -> Numbering:
        """Number a source problem of this size, given the growth of each share of it."""
        ids, pieces, hidden = map(np.concatenate, zip(*shares, strict=True))
        ids, first = np.unique(ids, return_index=True)
        growth = Growth(ids, pieces[first], hidden[first])
        too_many_pieces = constraints + (growth.pieces - 1).sum() > MAX_CONSTRAINTS
        if too_many_pieces or variables + growth.hidden.sum() > MAX_VARIABLES:
            raise InputError("the problem is too large once it is decomposed", "Split it")
        return cls(variables, growth)

    @property
    def changes_ids(self) -> bool:
        return len(self.growth.source_ids) > 0

    @property
    def is_one_to_one(self) -> bool:
        """Say whether no source constraint has several pieces."""
        return bool((self.growth.pieces <= 1).all())

    def piece_ids(self, source_ids: IntArray) -> IntArray:
        """Number all the pieces of some constraints, given their sources in ascending order."""
        firsts = source_ids + self._sum_before(self.growth.pieces - 1, source_ids)
        return (firsts + _ranks_among_equals(source_ids)).astype(np.int32)

    def hidden_ids(self, source_ids: IntArray) -> IntArray:
        """Number all the hidden variables of some constraints likewise."""
        firsts = self.source_variables + self._sum_before(self.growth.hidden, source_ids)
        return (firsts + _ranks_among_equals(source_ids)).astype(np.int32)

    def _sum_before(self, counts: IntArray, source_ids: IntArray) -> IntArray:
        return np.take(offsets_of(counts), np.searchsorted(self.growth.source_ids, source_ids))


def _ranks_among_equals(ascending: IntArray) -> IntArray:
    return np.arange(len(ascending)) - np.searchsorted(ascending, ascending)
