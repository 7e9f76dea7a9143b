"""Gives ids to what each party has added for an objective, and passes on what others own too."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from mpi_discsp.model.arrays import IntArray, distinct, in_both
from mpi_discsp.model.limits import MAX_CONSTRAINTS, MAX_VARIABLES
from mpi_discsp.model.objective.extension import Aim, Extension
from mpi_discsp.model.parts.part import Ids, Part
from mpi_discsp.model.parts.parties import Parties
from mpi_discsp.model.parts.sharing import blocks_of_ids, published, share_of, with_scopes
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.view import Share


def shared_out(
    made: Extension, problem: Problem, origins: Mapping[int, int], parties: Parties
) -> Extension:
    """Return the extension with the additions of other keepers, and with an aim that goes by ids.

    Each key of `origins` is an added variable that stands for one which its owner has added.
    """
    assert problem.part is not None
    old = problem.part
    starts = blocks_of_ids(parties, len(made.domains), old.variables.limit, MAX_VARIABLES)
    added = starts[parties.agent] + np.arange(len(made.domains), dtype=np.int32)
    for index, origin in origins.items():
        added[index] = starts[made.owners[index]] + origin
    variables = Ids(np.append(old.variables.numbers, added), starts[-1])
    firsts = blocks_of_ids(parties, len(made.columns), old.constraints.limit, MAX_CONSTRAINTS)
    numbers = firsts[parties.agent] + np.arange(len(made.columns), dtype=np.int32)
    part = Part(old.holders, variables, Ids(numbers))
    kept = share_of(replace(made.applied_to(problem), constraints=made.columns, part=part))
    aim = _common_aim(made.aim, variables.numbers, parties)
    share = published(kept, parties)
    is_added = share.variable_ids >= old.variables.limit
    variables = Ids(np.append(old.variables.numbers, share.variable_ids[is_added]), starts[-1])
    indices = variables.indices(share.variable_ids)
    assert (indices >= 0).all(), "a party knows every variable of a cost that it shares"
    constraints = Ids(np.append(old.constraints.numbers, share.constraint_ids), firsts[-1])
    return replace(
        made,
        aim=aim._replace(costs=distinct(np.append(aim.costs, _foreign_costs(aim, share, parties)))),
        domains=[share.domains[place] for place in share.domain_of[is_added].tolist()],
        owners=share.owner[is_added],
        columns=with_scopes(share.constraints, indices),
        part=Part(old.holders, variables, constraints),
    )


def _common_aim(own: Aim, ids: IntArray, parties: Parties) -> Aim:
    told = parties.everyones((int(ids[own.goal]) if own.goal >= 0 else own.goal, own.owner))
    goal, owner = max(told)
    return Aim(goal, ids[own.costs].astype(np.int64), owner)


def _foreign_costs(own: Aim, share: Share, parties: Parties) -> IntArray:
    """Each party tells a neighbour which of the variables that it sees are cost variables."""
    letters = {}
    for agent in distinct(share.owner[share.owner != parties.agent]).tolist():
        is_seen = share.variables_in(share.constraints_on(share.owner == agent))
        letters[agent] = in_both(own.costs, share.variable_ids[is_seen])
    return np.concatenate([own.costs[:0], *parties.exchange(letters).values()])
