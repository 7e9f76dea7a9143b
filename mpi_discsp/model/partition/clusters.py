"""Lets METIS cut a large graph quickly and in little memory.

Its own coarsening keeps most edges of a graph without locality at every level. So we grow clusters
around random seeds in one pass, let it share those out, and then move single vertices.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final, NamedTuple

import numpy as np

from mpi_discsp.model.arrays import IntArray, distinct, offsets_of, row_of_items, take_rows
from mpi_discsp.model.pacing import announce

_BATCH: Final = 1 << 14  # vertices handled at once
_SWEEPS: Final = 3
_IMBALANCE: Final = 1.03  # as METIS allows


class Graph(NamedTuple):
    offsets: IntArray
    neighbours: IntArray

    @property
    def size(self) -> int:
        return len(self.offsets) - 1

    @classmethod
    def of_arcs(cls, arcs: IntArray, size: int) -> Graph:
        """Make the graph from ascending numbers vertex << 32 | neighbour."""
        return cls(np.searchsorted(arcs, np.arange(size + 1) << 32), arcs.astype(np.int32))

    def batches(self) -> Iterator[tuple[IntArray, IntArray]]:
        """Yield the two ends of every arc."""
        for start in range(0, self.size, _BATCH):
            offsets = self.offsets[start : start + _BATCH + 1]
            announce(2 * int(offsets[-1] - offsets[0]))
            yield start + row_of_items(offsets), self.neighbours[offsets[0] : offsets[-1]]


def grown(graph: Graph, usual_size: int) -> IntArray:
    """Return each vertex's cluster: that of the seed which reaches it first."""
    random = np.random.default_rng(0)
    seed_of = np.where(np.diff(graph.offsets) == 0, graph.size, -1).astype(np.int32)
    rarity = usual_size
    while len(left := np.flatnonzero(seed_of < 0)):  # small components get their seeds later
        front = left[random.random(len(left)) * rarity < 1]
        seed_of[front], rarity = front, max(1, rarity // 4)
        while len(front):
            pieces = range(0, len(front), _BATCH)
            front = np.concatenate([_spread(graph, seed_of, front[a : a + _BATCH]) for a in pieces])
    return _bounded(seed_of, 2 * usual_size)


def _spread(graph: Graph, seed_of: IntArray, front: IntArray) -> IntArray:
    offsets, near = take_rows(*graph, front)
    fresh = seed_of[near] < 0
    near = near[fresh]
    seed_of[near] = graph.size
    np.minimum.at(seed_of, near, np.repeat(seed_of[front], np.diff(offsets))[fresh])
    return distinct(near)


def _bounded(seed_of: IntArray, most: int) -> IntArray:
    """Number the clusters from 0, and cut any with over `most` vertices, such as a hub's."""
    keys = np.sort(seed_of.astype(np.int64) << 32 | np.arange(len(seed_of)))
    starts = np.flatnonzero(np.diff(keys >> 32, prepend=-1))
    places = np.arange(len(keys)) - np.repeat(starts, np.diff(starts, append=len(keys)))
    cluster = np.empty(len(keys), np.int32)
    cluster[keys.astype(np.int32)] = np.cumsum(places % most == 0) - 1
    return cluster


def contracted(graph: Graph, cluster: IntArray) -> tuple[Graph, IntArray, IntArray]:
    """Return the graph of the clusters, with the weights of its vertices and of its arcs."""
    pieces = []
    for ends in graph.batches():
        here, there = cluster[ends[0]], cluster[ends[1]]
        pieces.append((here.astype(np.int64) << 32 | there)[here != there])
    arcs, weights = _counted(np.concatenate(pieces))
    sizes = np.bincount(cluster)
    return Graph.of_arcs(arcs, len(sizes)), sizes, weights


def _counted(keys: IntArray) -> tuple[IntArray, IntArray]:
    """Return the distinct keys, and how often each occurs."""
    announce(4 * len(keys))
    keys.sort()
    fresh = np.ones(len(keys), np.bool_)
    fresh[1:] = keys[1:] != keys[:-1]
    starts = np.flatnonzero(fresh)
    return keys[starts], np.diff(starts, append=len(keys))


def refine(graph: Graph, part: IntArray, parts: int) -> None:
    """Move vertices to where most of their neighbours are, while the parts stay balanced."""
    sizes, most = np.bincount(part, minlength=parts), int(_IMBALANCE * graph.size / parts)
    waiting = np.zeros(graph.size, np.bool_)
    for here, there in graph.batches():
        waiting[here[part[here] != part[there]]] = True
    for _ in range(_SWEEPS):
        vertices = np.flatnonzero(waiting)
        count = max(8, len(vertices) // _BATCH)  # neighbours should seldom move at the same time
        for batch in (vertices[first::count] for first in range(min(count, len(vertices)))):
            movers, targets = _wishes(graph, part, batch)
            ahead = np.arange(len(targets)) - offsets_of(np.bincount(targets))[targets]
            fits = sizes[targets] + ahead < most
            movers, targets = movers[fits], targets[fits]
            sizes += np.bincount(targets, minlength=parts)
            sizes -= np.bincount(part[movers], minlength=parts)
            part[movers] = targets
            waiting[batch] = False
            waiting[take_rows(*graph, movers)[1]] = True


def _wishes(graph: Graph, part: IntArray, batch: IntArray) -> tuple[IntArray, IntArray]:
    """Return the vertices that have more neighbours in another part, sorted by that part."""
    offsets, near = take_rows(*graph, batch)
    keys, counts = _counted(row_of_items(offsets).astype(np.int64) << 32 | part[near])
    rows, parts = keys >> 32, keys.astype(np.int32)
    bids = (2 * counts + (parts == part[batch][rows])) << 32 | parts
    best = np.maximum.reduceat(bids, np.flatnonzero(np.diff(rows, prepend=-1))).astype(np.int32)
    moving = np.flatnonzero(best != part[batch])
    moving = moving[np.argsort(best[moving], kind="stable")]
    return batch[moving], best[moving]
