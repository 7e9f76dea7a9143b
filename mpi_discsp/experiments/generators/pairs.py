"""Draws distinct pairs of vertices, in time and memory that follow the number drawn."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from mpi_discsp.model.arrays import BoolArray, IntArray, distinct


def pair_count(size: int, reach: int) -> int:
    """Count the pairs of the vertices on a ring that are at most `reach` steps apart."""
    return min(size * reach, size * (size - 1) // 2)


def draw_pairs(
    random: np.random.Generator,
    size: int,
    count: int,
    reach: int,
    allowed: Callable[[IntArray, IntArray], BoolArray] | None = None,
) -> IntArray:
    """Draw `count` allowed pairs within reach, or all there are, each with its smaller end first.

    Pair number p joins vertex p % size to the vertex p // size + 1 steps further round the ring.
    """
    total, drawn = pair_count(size, reach), count + count // 2 + 16
    while True:
        if 2 * drawn >= total:
            numbers = random.permutation(total)
        else:
            numbers = random.permutation(distinct(random.integers(total, size=drawn)))
        steps, start = np.divmod(numbers, max(size, 1))
        end = (start + steps + 1) % max(size, 1)
        low, high = np.minimum(start, end), np.maximum(start, end)
        kept = np.flatnonzero(allowed(low, high))[:count] if allowed else slice(count)
        pairs = np.column_stack([low[kept], high[kept]])
        if len(pairs) == count or len(numbers) == total:
            return pairs
        drawn *= 2


def in_order(pairs: IntArray, size: int) -> IntArray:
    """Sort the pairs by their first end, and then by their second."""
    return np.column_stack(np.divmod(np.sort(pairs[:, 0] * size + pairs[:, 1]), size))
