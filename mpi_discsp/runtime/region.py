"""Pools only the hard part of a problem that is too large to be pooled whole.

The *region* has the variables that the search has blamed so far, under all the constraints among
them. The agents pause while every rank searches it as a copy. A refutation of the region refutes
the problem. A solution gives the agents' search its first values, and they go on.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Final, NamedTuple

import numpy as np

from mpi_discsp.agent.controller import PhaseController
from mpi_discsp.agent.snapshot import prefixed
from mpi_discsp.model.arrays import IntArray, distinct, row_of_items
from mpi_discsp.model.blocks import blocks_of
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.subproblem import subproblem
from mpi_discsp.runtime.checkpoints import REGION
from mpi_discsp.runtime.control.ranks import Rank
from mpi_discsp.runtime.mpi.communicator import Communicator
from mpi_discsp.runtime.outcome import PHASES, Core, Outcome

_WORDS_PER_CONSTRAINT: Final = 32  # Cutting one out takes as long as pooling so many words does.


def blamed_variables(controllers: Sequence[PhaseController], world: Communicator) -> IntArray:
    """Every rank calls this, and rank 0 gets the result."""
    nothing = np.empty((0, 2), np.int64)
    searches = [search for one in controllers for search in one.context.searches.values()]
    told = world.gather(np.vstack([nothing, *(s.evidence_so_far() for s in searches)]))
    tickets = world.broadcast(np.unique(np.vstack([nothing, *told]), axis=0))
    own = [one.blame_for(0, tickets[tickets[:, 0] == one.outbox.agent, 1]) for one in controllers]
    found = world.gather([blame.variables for blame in own])
    return distinct(np.concatenate([nothing[:, 0], *(some for rank in found for some in rank)]))


class Region(NamedTuple):
    problem: Problem
    variables: IntArray  # These are the whole problem's numbers for the region's own.
    constraints: IntArray

    @classmethod
    def of(cls, problem: Problem | None, variables: IntArray, most_words: int) -> Region | None:
        """Return None if even this is too large to pool."""
        assert problem is not None
        inside = np.zeros(problem.size, np.bool_)
        inside[variables] = True
        touching = [
            start + distinct(row_of_items(block.scope_offsets)[inside[block.scopes]])
            for start, block in blocks_of(problem.constraints)
        ]
        if not 0 < _WORDS_PER_CONSTRAINT * sum(map(len, touching)) <= most_words:
            return None
        place = {x: new for new, x in enumerate(variables.tolist())}
        candidates, columns = np.concatenate(touching).tolist(), problem.constraints
        kept = np.array([c for c in candidates if columns[c].restricted(place)], np.int64)
        part = replace(subproblem(problem, variables, kept), owner=None, agent_names=())
        return cls(part, variables, kept)

    def outcome(self, paused: Outcome, inner: Outcome, seconds: Mapping[str, float]) -> Outcome:
        """Add what the copies have found and counted to the outcome of the paused agents."""
        saved = {"variables": self.variables, **inner.state}
        is_over = inner.status == "unsatisfiable" and not inner.state
        return replace(
            paused.followed_by(inner),
            status="unsatisfiable" if inner.cores else "unknown",
            cores=tuple(map(self._in_whole_problem, inner.cores)),
            suspects=() if inner.cores else paused.suspects,
            seconds=seconds,
            copy_counts=inner.copy_counts,
            state={} if is_over else {**paused.state, **prefixed(REGION, saved)},
        )

    def _in_whole_problem(self, core: Core) -> Core:
        variables, constraints = self.variables[core.variables], self.constraints[core.constraints]
        return Core(variables, constraints, core.minimal)


def adopt(solved: tuple[Region, Outcome] | None, rank: Rank) -> None:
    """Give a rank's agents the values and the counts of a region's solution, if there is one."""
    if solved is None:
        return
    part, inner = solved
    offsets = np.array([domain.offset for domain in part.problem.domains])
    values = inner.values - offsets[part.problem.domain_of]
    rank.seconds = np.add(rank.seconds, [inner.seconds[name] for name in PHASES]).tolist()
    for controller in rank.controllers:
        controller.outbox.nccc += inner.nccc
        for search in controller.context.searches.values():
            search.prefer(part.variables, values)
    if rank.world.rank == 0:
        first = rank.controllers[0]
        first.outbox.counters[:] += [counts[0] for counts in inner.counters.values()]
        first.other_conflicts += inner.conflicts
        rank.control_messages += inner.control_messages
        if inner.messages:
            agent = first.outbox.agent
            rank.host.traffic.add(agent, agent, inner.messages, inner.bytes)
