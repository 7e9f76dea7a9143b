"""What one agent hands in when a run ends or pauses. Solving is over, so nothing is private."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from mpi_discsp.agent import snapshot
from mpi_discsp.agent.controller import PhaseController
from mpi_discsp.agent.core.codes import SOLVED
from mpi_discsp.agent.core.traces import Trace
from mpi_discsp.agent.cores.refutation import Blame
from mpi_discsp.model.arrays import IntArray

if TYPE_CHECKING:
    from mpi_discsp.agent.cores.deletion import NamedCore


@dataclass(frozen=True, eq=False)
class Rows:
    """A copy of a trace."""

    rows: IntArray
    stride: int

    @classmethod
    def of(cls, trace: Trace) -> Rows:
        return cls(trace.rows(), trace.stride)


@dataclass(frozen=True, eq=False)
class AgentReport:
    """Variables and constraints go by the problem's numbers."""

    agent: int
    team: int  # its first member
    result: int
    variables: IntArray  # its own
    values: IntArray
    best_values: IntArray
    heavy: IntArray  # the constraints whose weight is above 1
    weights: IntArray
    blame: Blame
    cores: list[NamedCore]  # what explaining made of its team's blame, if it is the coordinator
    handles: tuple[IntArray, ...]  # the variables, and the constraints, behind its handles
    counters: IntArray  # messages, bytes, checks by phase
    nccc: int
    conflicts: dict[int, int]  # by token, as last seen
    last_cycle: tuple[int, int, int, int]  # as a row of the cycle trace
    cycle_trace: Rows
    increments: Rows
    switches: list[int]
    joined: IntArray  # rows of a time and a variable
    search_trace: Rows
    state: snapshot.State


def report_of(controller: PhaseController, with_state: bool) -> AgentReport:
    breakout, share, mine = controller.breakout, controller.view.share, controller.view.mine
    table, searches = breakout.table, controller.context.searches
    values = best = table.assignment
    if controller.result != SOLVED and len(breakout.best_assignment):
        best = breakout.best_assignment
    joined = np.empty((0, 2), np.int64)
    if controller.winner in searches:
        joined = searches[controller.winner].joined()
        joined[:, 1] = share.variable_ids[joined[:, 1]]
    heavy = table.weights > 1
    moves, breakouts = breakout.moves.count, breakout.minima.breakouts
    return AgentReport(
        agent=controller.view.agent,
        team=controller.team.members[0],
        result=controller.result,
        variables=share.variable_ids[mine],
        values=values[mine],
        best_values=best[mine],
        heavy=share.constraint_ids[heavy],
        weights=table.weights[heavy],
        blame=controller.blame,
        cores=controller.extraction.cores if controller.extraction else [],
        handles=controller.extraction.handles() if controller.extraction else (),
        counters=controller.outbox.counters.copy(),
        nccc=controller.outbox.nccc,
        conflicts={token: search.conflicts for token, search in searches.items()},
        last_cycle=(breakout.cycles, table.violations, moves, breakouts),
        cycle_trace=Rows.of(breakout.trace),
        increments=Rows.of(breakout.minima.increments),
        switches=controller.switches,
        joined=joined,
        search_trace=Rows.of(controller.context.trace),
        state=snapshot.save(controller) if with_state else {},
    )
