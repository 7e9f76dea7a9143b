"""Gives each rank its share of the source problem, and has it lowered there.

Rank 0 cuts a problem that is in memory and sends the pieces. Of one that stays in its file, it
sends only the numbers of each rank's variables and constraints, and the ranks read those rows.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from mpi_discsp.agent.core import packing
from mpi_discsp.errors import InputError
from mpi_discsp.model.arrays import IntArray, distinct, row_of_items
from mpi_discsp.model.blocks import blocks_of, is_in_memory
from mpi_discsp.model.lowering.decomposing import Lowering
from mpi_discsp.model.lowering.numbering import Growth, Numbering
from mpi_discsp.model.lowering.views import AgentViews
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.view import Share, View
from mpi_discsp.runtime.stages import Stages

_BLOCK = 1 << 18  # The owners of so many variables are read at a time.
Rows: TypeAlias = list[IntArray]  # These are ascending numbers, in pieces.


def receive_share(
    problem: Problem | None, agents_on: Callable[[int], range], stages: Stages
) -> Share:
    """Every rank calls this, and only rank 0's `problem` and `agents_on` count."""
    world = stages.world
    stored = problem is not None and not is_in_memory(problem.constraints)
    whole = Share.whole(problem) if problem else None
    if (in_file := world.broadcast(whole if stored else None)) is not None:
        return _share_from_file(in_file, agents_on, stages)
    wanted = dict.fromkeys(map(agents_on, range(world.size)))  # Twins have the same share.
    shares = stages.run(lambda: {some: whole.of_agents(some) for some in wanted} if whole else {})
    return world.scatter(lambda rank: shares[agents_on(rank)])


def _share_from_file(whole: Share, agents_on: Callable[[int], range], stages: Stages) -> Share:
    def read_own() -> Share | None:
        with suppress(InputError):  # This host may lack the file, or have another by its name.
            return _read(whole, order)
        return None

    world = stages.world
    orders = stages.on_root(lambda: _orders(whole, [*map(agents_on, range(world.size))])) or []
    order = world.scatter(orders.__getitem__)
    share = stages.run(read_own)
    lacking = [rank for rank, lacks in enumerate(world.gather(share is None)) if lacks]
    spare = stages.on_root(lambda: {rank: _read(whole, orders[rank]) for rank in lacking}) or {}
    share = world.scatter(spare.get) or share
    assert share is not None
    return share


def source_views(share: Share, hosted: range) -> list[View]:
    """Return the views of this rank's agents, except those that own no variable."""
    if len(hosted) == 1 and len(share.owner):  # The rank's share is then the agent's.
        return [View(hosted[0], share)]
    return list(share.views(hosted))


def lowered_views(
    problem: Problem | None, share: Share, hosted: range, stages: Stages
) -> list[AgentViews]:
    """Every rank calls this to lower its own share. Rank 0 has the problem, and gives the ids."""
    lowering, world = stages.run(lambda: Lowering(share)), stages.world
    growths = world.gather(lowering.growth())
    numbering: Numbering = world.broadcast(stages.on_root(lambda: _numbering(problem, growths)))
    flat, sources = stages.run(lambda: (lowering.flat(numbering), source_views(share, hosted)))
    flat_views = stages.run(lambda: sources if flat is share else list(flat.views(hosted)))
    pairs = zip(sources, flat_views, strict=True)
    return [AgentViews(*views, numbering.is_one_to_one) for views in pairs]


def _numbering(problem: Problem | None, growths: Sequence[Growth]) -> Numbering:
    assert problem is not None
    return Numbering.of(problem.size, len(problem.constraints), growths)


def _read(whole: Share, order: tuple[Rows, Rows]) -> Share:
    return whole.part(*(np.concatenate([np.empty(0, np.int32), *rows]) for rows in order))


def _orders(whole: Share, hosted: list[range]) -> list[tuple[Rows, Rows]]:
    """Return the variables and the constraints of each rank. Twins have the same."""
    agents = [some for some in dict.fromkeys(hosted) if some]
    if not agents:
        return [([], []) for _ in hosted]
    variables: list[Rows] = [[] for _ in agents]
    constraints: list[Rows] = [[] for _ in agents]
    stops, rank_of = [some.stop for some in agents], np.empty(len(whole.owner), np.int32)
    for start in range(0, len(rank_of), _BLOCK):
        ranks = np.searchsorted(stops, whole.owner[start : start + _BLOCK], side="right")
        rank_of[start : start + _BLOCK] = ranks
        _deal(variables, ranks, start + np.arange(len(ranks)))
    for start, block in blocks_of(whole.constraints):
        _deal(constraints, rank_of[block.scopes], start + row_of_items(block.scope_offsets))
    orders = dict(zip(agents, zip(variables, constraints, strict=True), strict=True))
    return [orders.get(some, ([], [])) for some in hosted]


def _deal(rows: list[Rows], ranks: IntArray, numbers: IntArray) -> None:
    """Add each number to the rows of the rank beside it."""
    keys = distinct(packing.pairs(ranks, numbers))
    cuts = np.searchsorted(keys, packing.pairs(np.arange(len(rows) + 1), 0)).tolist()
    for rank, (first, stop) in enumerate(pairwise(cuts)):
        if first < stop:
            rows[rank].append(keys[first:stop].astype(np.int32))
