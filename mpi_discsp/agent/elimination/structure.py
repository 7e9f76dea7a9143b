"""What follows from the scopes of the tables alone: the two orders, and the mini-buckets.

A variable's *bucket* has the tables of which it is the first to be eliminated. The search takes the
variables the other way round, so that a bucket's other variables have values by its turn.
"""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Generator, Iterable, Mapping
from typing import Final, NamedTuple, TypeAlias

from mpi_discsp.model.arrays import random_words

Scope: TypeAlias = tuple[int, ...]  # The ids are in ascending order.

_MOST_FOR_FILL: Final = 32  # A variable with more neighbours is rated by their number alone.


class Bucket(NamedTuple):
    variable: int
    context: frozenset[int]  # These are the other variables of its tables.
    is_exact: bool  # Neither it nor any bucket that has fed it was split.


def min_fill_order(
    scopes: Iterable[Scope], variables: Collection[int], seed: int
) -> Generator[None, None, list[int]]:
    """Order some variables so that each adds the fewest edges. It yields after every step."""
    near: dict[int, set[int]] = defaultdict(set)
    for scope in scopes:
        for x in scope:
            near[x].update(scope)
        yield
    luck = dict(zip(sorted(variables), random_words(len(variables), seed).tolist(), strict=True))

    def rating(x: int) -> tuple[int, int, int]:
        around = near[x]
        if len(around) > _MOST_FOR_FILL:
            return len(around) ** 2, luck[x], x
        return sum(len(around - near[y]) for y in around), luck[x], x

    ratings = {}
    for x in luck:
        ratings[x] = rating(x)
        yield
    heap, order = sorted(ratings.values()), []
    while ratings:
        best = heapq.heappop(heap)
        if ratings.get(x := best[-1]) != best:
            continue
        order.append(x)
        del ratings[x]
        around = near.pop(x, set()) - {x}
        for y in around:
            near[y].discard(x)
            if len(around) <= _MOST_FOR_FILL:  # Otherwise its bucket will be split.
                near[y] |= around
        for y in around & ratings.keys():
            ratings[y] = rating(y)
            heapq.heappush(heap, ratings[y])
        yield
    return order


def mini_buckets(
    scopes: Iterable[Scope], sizes: Mapping[int, int], most_cells: int
) -> list[tuple[Scope, list[Scope]]]:
    """Group a bucket's scopes, and return each group's joint scope with its members."""
    groups: list[tuple[set[int], list[Scope]]] = []
    for scope in sorted(scopes, key=lambda scope: (-len(scope), scope)):
        for joint, members in sorted(groups, key=lambda group: -len(group[0].intersection(scope))):
            union = joint.union(scope)
            if union == joint or math.prod(sizes[x] for x in union) <= most_cells:
                joint.update(scope)
                members.append(scope)
                break
        else:
            groups.append((set(scope), [scope]))
    return [(tuple(sorted(joint)), members) for joint, members in groups]


def without(scope: Scope, variable: int) -> Scope:
    return tuple(x for x in scope if x != variable)


def search_order(buckets: Iterable[Bucket]) -> list[Bucket]:
    """Go depth first, and take exact buckets first, so that values are soon no longer needed.

    A context's variable that has no bucket here is taken to have its value.
    """
    listed = {bucket.variable: bucket for bucket in buckets}
    missing = {x: len(bucket.context & listed.keys()) for x, bucket in listed.items()}
    waiting: dict[int, list[Bucket]] = defaultdict(list)
    for bucket in listed.values():
        for x in bucket.context:
            waiting[x].append(bucket)
    order: list[Bucket] = []
    stack: list[Bucket] = []
    ready = [bucket for bucket in listed.values() if not missing[bucket.variable]]
    while stack or ready:
        stack += sorted(ready, key=lambda bucket: bucket.is_exact)
        order.append(stack.pop())
        followers = waiting[order[-1].variable]
        for bucket in followers:
            missing[bucket.variable] -= 1
        ready = [bucket for bucket in followers if not missing[bucket.variable]]
    assert len(order) == len(listed)
    return order


def last_uses(order: Iterable[Bucket]) -> dict[int, int]:
    """Return, for each variable, the place of the last bucket that sets or reads it."""
    return {x: at for at, bucket in enumerate(order) for x in (bucket.variable, *bucket.context)}
