"""Parallel backtracking: where several tokens start, and when two of them become one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mpi_discsp.agent.core.search import Search, SearchContext
from mpi_discsp.model.arrays import IntArray

_FEWEST_LABELS = 4  # Below this, an overlap says nothing.
_MOST_RESTARTS = 8


class Start(NamedTuple):
    """A heavy constraint, as far as other agents may know it."""

    weight: int
    inside: frozenset[int]  # These are the ids of its public variables.
    near: frozenset[int]  # These are those of the public variables within two steps of it.


def nominate(context: SearchContext, count: int) -> dict[int, Start]:
    """Return the agent's heaviest constraints that lie over two steps apart, heaviest first."""
    share = context.network.view.share
    public = context.network.view.public
    weights, starts = context.weights.copy(), dict[int, Start]()
    while len(starts) < count and weights.any():
        heaviest = int(weights.argmax())
        inside = share.variables_in(np.arange(len(weights)) == heaviest)
        near = share.within_two_steps(inside)
        told = (frozenset(share.variable_ids[some & public].tolist()) for some in (inside, near))
        starts[heaviest] = Start(int(weights[heaviest]), *told)
        weights[share.constraints_on(near)] = 0
    return starts


def encode_starts(starts: Sequence[Start]) -> list[int]:
    return [
        word
        for weight, inside, near in starts
        for word in (weight, len(inside), *sorted(inside), len(near), *sorted(near))
    ]


def decode_starts(words: Sequence[int]) -> Iterator[Start]:
    stream = iter(words)
    for weight in stream:
        inside = frozenset(next(stream) for _ in range(next(stream)))
        yield Start(weight, inside, frozenset(next(stream) for _ in range(next(stream))))


def choose(nominated: Mapping[int, Sequence[Start]], count: int) -> list[tuple[int, int]]:
    """Return an agent and the rank of one of its starts for each token, heavy and apart."""
    ranked = sorted(
        ((agent, rank) for agent, starts in nominated.items() for rank in range(len(starts))),
        key=lambda pair: (-nominated[pair[0]][pair[1]].weight, -pair[0], pair[1]),
    )
    chosen: dict[tuple[int, int], Start] = {}
    for agent, rank in ranked:
        start = nominated[agent][rank]
        clash = (start.inside & s.near or s.inside & start.near for s in chosen.values())
        if len(chosen) < count and not any(clash):
            chosen[agent, rank] = start
    order = [*chosen, *(pair for pair in ranked if pair not in chosen)] or [(min(nominated), 0)]
    return [order[token % len(order)] for token in range(count)]


def merge_if_overlapping(search: Search) -> None:
    """End a search that has met an earlier token's, and restart its slot at another agent.

    After a few such moves the problem is taken to have one hard part. The search then stays, and
    differs from the others by its settings alone. So it cannot be restarted for ever.
    """
    members = search.context.team.members
    if search.generation >= min(len(members), _MOST_RESTARTS):
        return
    mine = search.labelled()
    for token, other in sorted(search.context.searches.items()):
        if token < search.token and _overlap(mine, other.labelled()):
            search.generation, search.heir = search.generation + 1, token
            search.start_afresh()
            seat = search.token * len(members) // (search.token + 1) + search.generation
            search.begin_again(members[seat % len(members)])
            return


def _overlap(mine: IntArray, theirs: IntArray) -> bool:
    """Say whether they share more than half of the shorter's labelled variables."""
    shorter = min(len(mine), len(theirs))
    return shorter >= _FEWEST_LABELS and 2 * len(np.intersect1d(mine, theirs)) > shorter
