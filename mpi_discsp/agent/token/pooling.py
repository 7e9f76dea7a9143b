"""Restates the saved searches of several agents as that of one agent who owns everything.

Handles become clear names, and origins become that agent's. Teams share nothing, so the nogoods
of all their tokens hold together.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.codes import RUNNING
from mpi_discsp.agent.lcg.analysis import CoreTracker
from mpi_discsp.agent.token.clique import OWNER, Clique, pack_members, unpack_members
from mpi_discsp.agent.token.facts import FactLog
from mpi_discsp.agent.token.names import with_clear_names
from mpi_discsp.model.arrays import IntArray, offsets_of


class SavedSearch(NamedTuple):
    arrays: Mapping[str, IntArray]  # It is empty if no token has come by.
    variables: IntArray  # These are the pooled agent's numbers for those of this agent.
    constraints: IntArray


def pooled_search(searches: Mapping[int, SavedSearch]) -> dict[str, IntArray]:
    """Return one search for those of the agents. The token with the most conflicts goes on."""
    saved = {agent: search.arrays for agent, search in searches.items() if search.arrays}
    holders = [arrays for arrays in saved.values() if "nogoods" in arrays]
    leading = max(holders, key=_conflicts)
    trial, _, _, clock, conflicts, *_ = leading["progress"].tolist()
    nothing = np.empty(0, np.int64)
    handles = [saved.get(agent, {}).get("handles", nothing) for agent in range(max(saved) + 1)]
    firsts, names = offsets_of(np.array([*map(len, handles)])), np.concatenate(handles)
    nogoods = [with_clear_names(arrays["nogoods"], firsts, names) for arrays in holders]
    facts, cliques = FactLog(CoreTracker()), [nothing]
    for arrays in holders:
        cliques.append(_merge_facts(arrays["ledger"], searches, facts))
    joined = [np.empty((0, 2), np.int64)]
    for agent, arrays in saved.items():
        times, places = arrays["joined"].reshape(-1, 2).T
        joined.append(np.column_stack([times, searches[agent].variables[places]]))
    return {
        "progress": np.array([trial, True, RUNNING, clock, conflicts, 0, -1]),
        "handles": nothing,
        "cliques": np.concatenate(cliques),
        "joined": np.concatenate(joined).reshape(-1),
        "pace": leading["pace"],
        "ledger": facts.words_from(0).copy(),
        "nogoods": np.concatenate(nogoods),
    }


def _conflicts(arrays: Mapping[str, IntArray]) -> int:
    _trial, _holding, _result, _clock, conflicts, *_ = arrays["progress"]
    return int(conflicts)


def _merge_facts(
    ledger: IntArray, searches: Mapping[int, SavedSearch], pooled: FactLog
) -> IntArray:
    """Add one token's facts to the pooled ones. Returns its cliques' members, packed."""
    core, earlier = CoreTracker(), len(pooled.cliques)
    facts = FactLog(core)
    facts.merge_array(ledger)
    hiders = {clique.owners[0] for clique in facts.cliques if clique.is_hidden}
    hidden = {agent: unpack_members(searches[agent].arrays["cliques"]) for agent in hiders}
    members_by_origin = {}
    for clique in facts.cliques:
        members = hidden[clique.owners[0]][clique.origin] if clique.is_hidden else clique.members
        members = members.copy()
        members[:, OWNER] = 0
        clique = Clique(earlier + clique.origin, clique.kind, members)
        pooled.add_clique(clique.hidden())
        members_by_origin[clique.origin] = members
    agents, numbers = packing.halves(core.origins.to_array())
    origins = numbers + earlier  # This is right for those of cliques.
    for agent in set(agents.tolist()) - {0}:
        constraints = searches[agent - 1].constraints[numbers[agents == agent]]
        origins[agents == agent] = packing.pairs(np.ones_like(constraints), constraints)
    pooled.merge_array(origins)
    return pack_members(members_by_origin)
