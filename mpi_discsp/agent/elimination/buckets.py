"""One agent's tables, as elimination rearranges them.

The sum of all agents' tables and *residuals* never changes. A residual is what a mini-bucket costs
beyond its best value for the bucket's variable, so it is never negative.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from mpi_discsp.agent.elimination.structure import Bucket, Scope, mini_buckets, without
from mpi_discsp.model.arrays import IntArray


class Residual(NamedTuple):
    context: Scope
    cells: IntArray  # It has a row for each combination in the context, and a column per value.


class Buckets:
    def __init__(self) -> None:
        self.sizes: dict[int, int] = {}  # The key is a variable.
        self.tables: dict[Scope, IntArray] = {}
        self.residuals: dict[int, list[Residual]] = {}
        self.eliminated: dict[int, Bucket] = {}
        self.cells = 0  # So many have been added up. Each counts as a constraint check.
        self._on: dict[int, set[Scope]] = {}
        self._inexact: set[Scope] = set()

    def add(self, scope: Scope, cells: IntArray, is_exact: bool = True) -> None:
        self.tables[scope] = self.tables[scope] + cells if scope in self.tables else cells
        self.sizes.update(zip(scope, cells.shape, strict=True))
        for x in scope:
            self._on.setdefault(x, set()).add(scope)
        if not is_exact:
            self._inexact.add(scope)

    def is_exact(self, scope: Scope) -> bool:
        return scope not in self._inexact

    def take(self, scope: Scope) -> IntArray:
        for x in scope:
            self._on[x].discard(scope)
        return self.tables.pop(scope)

    def eliminate(self, x: int, most_cells: int) -> Iterator[tuple[Scope, IntArray, bool]]:
        """Take the tables on a variable, and yield those that replace them, as `add` wants them."""
        groups = mini_buckets(self._on[x], self.sizes, most_cells)
        is_exact = len(groups) == 1 and self._inexact.isdisjoint(self._on[x])
        contexts = [without(joint, x) for joint, _ in groups]
        joints = [
            self._joined((*context, x), members)
            for context, (_, members) in zip(contexts, groups, strict=True)
        ]
        if len(joints) > 1:
            _match_moments(joints)
        self.eliminated[x] = Bucket(x, frozenset().union(*contexts), is_exact)
        self.residuals[x] = []
        for context, joint in zip(contexts, joints, strict=True):
            least = _least_of_rows(joint)
            joint -= least[:, None]
            self.residuals[x].append(Residual(context, joint))
            yield context, least.reshape([self.sizes[y] for y in context]), is_exact

    def _joined(self, axes: Scope, members: list[Scope]) -> IntArray:
        """The small tables are added first, while the sum is still small."""
        total = np.zeros([1] * len(axes), np.int64)
        for scope in reversed(members):
            total = total + _aligned(scope, self.take(scope), axes, self.sizes)
            self.cells += total.size
        return total.reshape(-1, self.sizes[axes[-1]])


def _aligned(scope: Scope, cells: IntArray, axes: Scope, sizes: Mapping[int, int]) -> IntArray:
    order = [scope.index(x) for x in axes if x in scope]
    return cells.transpose(order).reshape([sizes[x] if x in scope else 1 for x in axes])


def _least_of_rows(cells: IntArray) -> IntArray:
    """NumPy reduces a short last axis slowly."""
    least = cells[:, 0].copy()
    for column in cells.T[1:]:
        np.minimum(least, column, out=least)
    return least


def _match_moments(joints: list[IntArray]) -> None:
    """Shift costs until the mini-buckets agree on each value's worth (Ihler et al., 2012)."""
    marginals = np.array([[column.min() for column in joint.T] for joint in joints])
    share, rest = np.divmod(marginals.sum(axis=0), len(joints))
    for place, joint in enumerate(joints):
        joint += share + (place < rest) - marginals[place]
