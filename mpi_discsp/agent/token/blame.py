"""Turns the origins that a refutation used into tickets, and an agent's tickets into its blame.

The last holder knows the origins, but only their owners know what they stand for. A *ticket* is one
of an agent's constraints, the pair of 1 and the origin of a clique within that agent, or -1 minus
the id of a variable in a clique that the agent shares.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.token.clique import VARIABLE_ID, Clique
from mpi_discsp.model.arrays import IntArray, distinct, take_rows
from mpi_discsp.model.constraints import Kind
from mpi_discsp.model.view import View


def tickets_for(origins: Iterable[int], cliques: Iterable[Clique]) -> IntArray:
    """Return rows of an agent and a ticket."""
    blamed = set(origins)
    rows = [(packing.high(o) - 1, packing.low(o)) for o in sorted(blamed) if packing.high(o)]
    for clique in cliques:
        if clique.origin in blamed:
            shared = (-1 - clique.variable_ids).tolist()
            tickets = [packing.pair(1, clique.origin)] if len(clique.owners) == 1 else shared
            rows += [(owner, ticket) for owner in clique.owners for ticket in tickets]
    return np.array(rows, np.int64).reshape(-1, 2)


def blamed_by(
    view: View, tickets: IntArray, own_cliques: Mapping[int, IntArray]
) -> tuple[IntArray, IntArray]:
    """Return the variables and the constraints behind some tickets. A clique blames its edges.

    A clique that only a twin has seen may have had any of this agent's variables.
    """
    share, columns = view.share, view.share.constraints
    sorts, numbers = packing.halves(tickets)
    all_own = share.variable_ids[view.mine]
    own = (
        own_cliques[origin][:, VARIABLE_ID] if origin in own_cliques else all_own
        for origin in numbers[sorts == 1].tolist()
    )
    in_clique = np.isin(share.variable_ids, np.concatenate([-1 - tickets[tickets < 0], *own]))
    edges = np.flatnonzero((columns.kinds == Kind.NOT_EQUAL) | (columns.kinds == Kind.DISJUNCTION))
    firsts = columns.scope_offsets[edges]
    edges = edges[in_clique[columns.scopes[firsts]] & in_clique[columns.scopes[firsts + 1]]]
    constraints = distinct(np.concatenate([numbers[sorts == 0], edges]))
    return distinct(take_rows(columns.scope_offsets, columns.scopes, constraints)[1]), constraints
