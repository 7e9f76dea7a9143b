"""The first member's plan for a pass. It is made from the scopes of public variables alone.

An agent's private variables appear in it as one bucket, whose variable is the agent's complement.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Generator, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mpi_discsp.agent.elimination.structure import (
    Bucket,
    Scope,
    last_uses,
    min_fill_order,
    mini_buckets,
    search_order,
    without,
)
from mpi_discsp.model.arrays import IntArray


class Outline(NamedTuple):
    """What an agent tells once it has eliminated its private variables."""

    variables: IntArray  # These are its public ones.
    sizes: IntArray
    context: IntArray  # Its private variables depend on these.
    lengths: IntArray  # These cut the next into the scopes of its tables.
    scopes: IntArray
    are_exact: IntArray  # There is one for each scope, and a last for all its private buckets.

    def listed(self) -> Iterable[tuple[Scope, bool]]:
        ids, ends = self.scopes.tolist(), [0, *self.lengths.cumsum().tolist()]
        scopes = (tuple(ids[start:stop]) for start, stop in pairwise(ends))
        return zip(scopes, self.are_exact.tolist(), strict=False)


class Plan(NamedTuple):
    variables: IntArray  # They are in the order of elimination, and the next four run parallel.
    owners: IntArray
    sizes: IntArray
    awaited: IntArray  # So many tables come to the bucket from other agents.
    last_uses: IntArray  # Each is a place in the route.
    route: IntArray  # This is the order of the search.

    def stops(self, leader: int) -> list[int]:
        """Return who holds the beam at each place of the route, and then at its end."""
        owner = dict(zip(self.variables.tolist(), self.owners.tolist(), strict=True))
        return [*(owner.get(x, ~x) for x in self.route.tolist()), leader]

    def messages(self, members: Sequence[int]) -> int:
        """Return the most that the rest of the pass can send."""
        hops = int(np.count_nonzero(np.diff([members[0], *self.stops(members[0])])))
        return int(self.awaited.sum()) + 2 * hops + 3 * (len(members) - 1)


def planned(
    outlines: Mapping[int, Outline], most_cells: int, seed: int
) -> Generator[None, None, Plan]:
    owner: dict[int, int] = {}
    sizes: dict[int, int] = {}
    for agent, outline in outlines.items():
        owner |= dict.fromkeys(outline.variables.tolist(), agent)
        sizes.update(zip(outline.variables.tolist(), outline.sizes.tolist(), strict=True))
    scopes = [pair for outline in outlines.values() for pair in outline.listed()]
    order = yield from min_fill_order((scope for scope, _ in scopes), owner, seed)
    place = {x: at for at, x in enumerate(order)}
    tables: dict[int, dict[Scope, bool]] = defaultdict(dict)

    def put(scope: Scope, is_exact: bool) -> int:
        first = min(scope, key=place.__getitem__)
        tables[first][scope] = tables[first].get(scope, True) and is_exact
        return first

    for pair in scopes:
        put(*pair)
        yield
    buckets = [
        Bucket(~agent, frozenset(outline.context.tolist()), bool(outline.are_exact[-1]))
        for agent, outline in outlines.items()
    ]
    awaited = Counter[int]()
    for x in order:
        contexts = [without(joint, x) for joint, _ in mini_buckets(tables[x], sizes, most_cells)]
        is_exact = len(contexts) == 1 and all(tables[x].values())
        buckets.append(Bucket(x, frozenset().union(*contexts), is_exact))
        for context in filter(None, contexts):
            first = put(context, is_exact)
            awaited[first] += owner[first] != owner[x]
        yield
    route = search_order(buckets)
    columns = ([*map(of.__getitem__, order)] for of in (owner, sizes, awaited, last_uses(route)))
    lists = order, *columns, [bucket.variable for bucket in route]
    return Plan(*(np.array(numbers, np.int64) for numbers in lists))
