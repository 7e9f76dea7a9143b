"""What a party tells each other party when a run ends or pauses, and nothing beyond that."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from mpi_discsp.agent.cores.refutation import Blame
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.parts.part import Ids
from mpi_discsp.model.parts.parties import Parties
from mpi_discsp.model.parts.sharing import shared_by_neighbour
from mpi_discsp.model.problem import Problem
from mpi_discsp.runtime.collect.reports import AgentReport, Best, Cycle, Numbers, Rows
from mpi_discsp.runtime.collect.verdict import RankReport

if TYPE_CHECKING:
    from mpi_discsp.agent.cores.deletion import NamedCore

_NOTHING = np.empty(0, np.int64)


def exchanged(problem: Problem, own: RankReport, parties: Parties) -> list[RankReport]:
    """Return every party's report as this one may see it, by the indices of its part."""
    assert problem.part is not None
    variables, constraints = problem.part.variables, problem.part.constraints
    shared, letters = shared_by_neighbour(problem), {}
    _, receivers, _, _ = own.traffic.T
    for other in set(range(parties.count)) - {parties.agent}:
        seen, common, _ = shared.get(other, (_NOTHING,) * 3)
        ids = _only(variables, seen), _only(constraints, common)
        agents = [_for_other(one.renumbered(*ids), other, *ids) for one in own.agents]
        letters[other] = RankReport(agents, own.traffic[receivers == other], own.control_messages)
    mine = [replace(one, cores=_cores_for(one.cores, parties.agent)) for one in own.agents]
    heard = parties.exchange(letters) | {parties.agent: replace(own, agents=mine)}
    return [heard[r].renumbered(variables.indices, constraints.indices) for r in sorted(heard)]


def _only(ids: Ids, indices: IntArray) -> Numbers:
    """Return a numbering that keeps the ids of some items, and drops all others."""
    some = Ids(ids.numbers[indices])
    return lambda numbers: np.where(some.indices(numbers) >= 0, numbers, -1)


def _for_other(
    one: AgentReport, receiver: int, variables: Numbers, constraints: Numbers
) -> AgentReport:
    """The report has only common items left. Each field is named, so that none passes unseen."""
    blamed = variables(one.blame.variables), constraints(one.blame.constraints)
    return AgentReport(
        agent=one.agent,
        team=one.team,
        copy=one.copy,
        result=one.result,
        finished=one.finished,
        stays_in_breakout=False,
        fewest=0,
        variables=one.variables,
        values=one.values,
        best_values=one.best_values,
        heavy=one.heavy,
        blame=Blame(*(ids[ids >= 0] for ids in blamed)),
        cores=_cores_for(one.cores, receiver),
        handles=(_NOTHING, _NOTHING),
        counters=one.counters,
        nccc=one.nccc,
        conflicts=one.conflicts,
        other_conflicts=one.other_conflicts,
        imported=0,
        last_cycle=Cycle(one.last_cycle.cycle, 0, 0, one.last_cycle.breakouts),
        cycle_trace=Rows(np.empty((0, 4), np.int64), 1),
        increments=one.increments,
        switches=one.switches,
        joined=np.empty((0, 2), np.int64),
        search_trace=Rows(np.empty((0, 4), np.int64), 1),
        state={},
        best=one.best and Best(one.best.level, one.best.floor, one.best.values, _NOTHING),
    )


def _cores_for(cores: Sequence[NamedCore], receiver: int) -> list[NamedCore]:
    """Keep what is public, and the receiver's own handles."""
    if not cores:
        return []
    from mpi_discsp.agent.cores.coordinator import Items
    from mpi_discsp.agent.cores.deletion import NamedCore
    from mpi_discsp.agent.cores.names import in_order, meant_for

    def told(names: set[int]) -> set[int]:
        return set(meant_for(receiver, in_order(names)).tolist())

    return [
        NamedCore(
            Items(told(c.items.variables), told(c.items.constraints)),
            Items(),
            c.minimal,
            c.smallest,
        )
        for c in cores
    ]
