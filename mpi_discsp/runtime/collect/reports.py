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
    """Items go by the source problem's numbers and values, and hidden variables are left out."""

    agent: int
    team: int  # This is the team's first member.
    result: int
    variables: IntArray  # These are the agent's own.
    values: IntArray
    best_values: IntArray
    heavy: IntArray  # Each row is a flat constraint's id, its source's, and its weight above 1.
    blame: Blame
    cores: list[NamedCore]  # Only the coordinator of an explanation has any.
    handles: tuple[IntArray, ...]  # These are the variables and the constraints behind its handles.
    counters: IntArray  # The rows are messages, bytes and checks, and the columns are the phases.
    nccc: int
    conflicts: dict[int, int]  # This is what each token last showed.
    last_cycle: tuple[int, int, int, int]  # It is a row of the cycle trace.
    cycle_trace: Rows
    increments: Rows
    switches: list[int]
    joined: IntArray  # Each row is a time and a variable.
    search_trace: Rows
    state: snapshot.State


def report_of(controller: PhaseController, with_state: bool) -> AgentReport:
    breakout, views = controller.breakout, controller.views
    share, mine = views.flat.share, np.flatnonzero(views.flat.mine)
    mine = mine[views.source_places(mine) >= 0]
    table, searches = breakout.table, controller.context.searches
    values = best = table.assignment
    if controller.result != SOLVED and len(breakout.best_assignment):
        best = breakout.best_assignment
    joined = np.empty((0, 2), np.int64)
    if controller.winner in searches:
        joined = searches[controller.winner].joined()
        joined = joined[views.source_places(joined[:, 1]) >= 0]
        joined[:, 1] = share.variable_ids[joined[:, 1]]
    heavy_ids, heavy_weights = (a[table.weights > 1] for a in (share.constraint_ids, table.weights))
    increments = Rows.of(breakout.minima.increments)
    increments.rows[:, 1] = views.source_ids_of(increments.rows[:, 1])
    moves, breakouts = breakout.moves.count, breakout.minima.breakouts
    return AgentReport(
        agent=controller.outbox.agent,
        team=controller.team.members[0],
        result=controller.result,
        variables=share.variable_ids[mine],
        values=views.source_values(mine, values[mine]),
        best_values=views.source_values(mine, best[mine]),
        heavy=np.column_stack([heavy_ids, views.source_ids_of(heavy_ids), heavy_weights]),
        blame=controller.blame,
        cores=controller.extraction.cores if controller.extraction else [],
        handles=controller.extraction.handles() if controller.extraction else (),
        counters=controller.outbox.counters.copy(),
        nccc=controller.outbox.nccc,
        conflicts={token: search.conflicts for token, search in searches.items()},
        last_cycle=(breakout.cycles, table.violations, moves, breakouts),
        cycle_trace=Rows.of(breakout.trace),
        increments=increments,
        switches=controller.switches,
        joined=joined,
        search_trace=Rows.of(controller.context.trace),
        state=snapshot.save(controller) if with_state else {},
    )
