"""Lowers a part. The keeper of a shared constraint decomposes it, and hands out the pieces."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mpi_discsp.model.limits import MAX_CONSTRAINTS, MAX_VARIABLES
from mpi_discsp.model.lowering.decomposing import Lowering, compound_constraints
from mpi_discsp.model.lowering.numbering import Numbering
from mpi_discsp.model.lowering.shifting import shifted_share
from mpi_discsp.model.lowering.views import AgentViews
from mpi_discsp.model.parts.parties import Parties
from mpi_discsp.model.parts.sharing import blocks_of_ids, keepers_of, published
from mpi_discsp.model.view import Share, View


def lowered_part(source: Share, first_hidden: int, parties: Parties) -> list[AgentViews]:
    """Return the views of the party's agent, unless that has no variable."""
    agent, is_one_to_one = parties.agent, True
    if parties.any(len(compound_constraints(source.constraints))):
        is_kept = keepers_of(source.constraints, source.owner, agent) == agent
        own = np.flatnonzero(source.owner == agent)
        lowering = Lowering(source.part(own, np.flatnonzero(is_kept)))
        growth = lowering.growth()
        hidden = blocks_of_ids(parties, int(growth.hidden.sum()), first_hidden, MAX_VARIABLES)
        kept = lowering.flat(Numbering(hidden[agent], growth))
        first = blocks_of_ids(parties, len(kept.constraints), 0, MAX_CONSTRAINTS)[agent]
        kept = replace(
            kept,
            constraint_ids=first + np.arange(len(kept.constraints), dtype=np.int32),
            source_ids=kept.constraint_ids if kept.source_ids is None else kept.source_ids,
        )
        flat = published(kept, parties).of_agents(range(agent, agent + 1))
        is_one_to_one = not parties.any((growth.pieces > 1).any())
    else:
        flat = shifted_share(source)
    view = View(agent, source)
    views = AgentViews(view, view if flat is source else View(agent, flat), is_one_to_one)
    return [views] if len(source.owner) else []
