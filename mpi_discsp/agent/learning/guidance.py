"""What the learning search takes from breakout's weights, and what it gives back as blame."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from mpi_discsp.agent.core.codes import LOW, WORD
from mpi_discsp.agent.core.search import SearchContext
from mpi_discsp.model.arrays import IntArray, distinct, row_of_items, take_rows
from mpi_discsp.model.constraints import Kind

_ORDERED = 24  # variables that Algorithm 2 ranks, from the heaviest constraint outwards
_FAR_AWAY = 2**-10


def landmarks(context: SearchContext, focus: int) -> list[int]:
    """The first public variables of the weight order from a constraint, for other agents to go
    by."""
    order = _weight_order(context, focus) if focus >= 0 and context.by_weight else []
    ids, public = context.network.view.share.variable_ids, context.network.view.public
    return [int(ids[x]) for x in order if public[x]]


def priorities(
    context: SearchContext, focus: int, marks: list[int], salt: int
) -> NDArray[np.float64]:
    """From 0 to 1 for each variable. First comes the weight order from the focus, or else from the
    heaviest constraint on a landmark. The rest go by their weight and by how near they are.

    With a salt, the order is blurred at random.
    """
    share, mine = context.network.view.share, context.network.view.mine
    scopes, rows = share.constraints.scopes, row_of_items(share.constraints.scope_offsets)
    if not context.by_weight and not salt:
        return np.zeros(len(mine))
    excess = np.bincount(scopes, (context.weights - 1)[rows], len(mine))
    sums = excess + np.bincount(scopes, minlength=len(mine)) * mine / 8
    if salt:
        sums *= np.random.default_rng([context.seed, salt, context.network.agent]).random(len(sums))
    ranks: NDArray[np.float64] = sums / (2 * sums.max(initial=1))
    marked = rows[np.isin(share.variable_ids, marks)[scopes]]
    if focus < 0 and len(marked):
        focus = int(marked[context.weights[marked].argmax()])
    if focus < 0 or not context.by_weight:
        return ranks
    order = _weight_order(context, focus)
    near, touched = np.zeros(len(mine), np.bool_), np.zeros(len(share.constraints), np.bool_)
    near[order] = True
    for _ in range(2):
        touched[rows[near[scopes]]] = True
        near[scopes[touched[rows]]] = True
    ranks[~near] *= _FAR_AWAY
    ranks[order] = np.linspace(1, 0.5, len(order))
    return ranks


def _weight_order(context: SearchContext, focus: int) -> list[int]:
    """The start of Algorithm 2, over the constraints that this agent sees and that have gained
    weight."""
    columns = context.network.view.share.constraints
    rows = row_of_items(columns.scope_offsets)
    heavy = (context.weights > 1)[rows]
    scopes, rows = columns.scopes[heavy], rows[heavy]
    order: list[int] = columns.scope(focus).tolist()[:_ORDERED]
    sums: dict[int, int] = {}
    joined: set[int] = set()
    for x in order:  # which grows
        for c in set(rows[scopes == x].tolist()) - joined:
            joined.add(c)
            for y in columns.scope(c).tolist():
                sums[y] = sums.get(y, 0) + int(context.weights[c])
        left = [y for y in sums if y not in order]
        if x == order[-1] and left and len(order) < _ORDERED:
            order.append(max(left, key=lambda y: (sums[y], -y)))
    return order


def tickets_for(origins: Iterable[int], cliques: Iterable[tuple[int, int, IntArray]]) -> IntArray:
    """Rows of an agent and a ticket: one of its constraints, WORD + the origin of a clique within
    it, or -1 - a variable of a clique that it shares."""
    blamed = set(origins)
    rows = [((origin >> 32) - 1, origin & LOW) for origin in sorted(blamed) if origin >= WORD]
    for origin, _, members in cliques:
        owners = sorted(set(members[:, 1].tolist())) if origin in blamed else []
        tickets = [WORD + origin] if len(owners) == 1 else (-1 - members[:, 0]).tolist()
        rows += [(owner, ticket) for owner in owners for ticket in tickets]
    return np.array(rows, np.int64).reshape(-1, 2)


def blamed_by(
    context: SearchContext, tickets: IntArray, own: Mapping[int, IntArray]
) -> tuple[IntArray, IntArray]:
    """The variables and constraints that an agent's tickets stand for."""
    share = context.network.view.share
    columns = share.constraints
    members = [
        -1 - tickets[tickets < 0],
        *(own[t - WORD][:, 0] for t in tickets[tickets >= WORD].tolist()),
    ]
    in_clique = np.isin(share.variable_ids, np.concatenate(members))
    edges = np.flatnonzero((columns.kinds == Kind.NOT_EQUAL) | (columns.kinds == Kind.DISJUNCTION))
    firsts = columns.scope_offsets[edges]
    edges = edges[in_clique[columns.scopes[firsts]] & in_clique[columns.scopes[firsts + 1]]]
    constraints = distinct(np.concatenate([tickets[(tickets >= 0) & (tickets < WORD)], edges]))
    return distinct(take_rows(columns.scope_offsets, columns.scopes, constraints)[1]), constraints
