"""What one agent hands to the holder of its problem when a run ends or pauses."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from mpi_discsp.agent import snapshot
from mpi_discsp.agent.controller import PhaseController
from mpi_discsp.agent.core.codes import RUNNING, SOLVED
from mpi_discsp.agent.core.traces import Trace
from mpi_discsp.agent.cores.refutation import Blame
from mpi_discsp.model.arrays import IntArray

if TYPE_CHECKING:
    from mpi_discsp.agent.cores.deletion import NamedCore

# It gives some variables, or some constraints, their new numbers, and -1 to those that are dropped.
Numbers: TypeAlias = Callable[[IntArray], IntArray]


def below(count: int) -> Numbers:
    return lambda numbers: np.where(numbers < count, numbers, -1)


class Cycle(NamedTuple):
    """A row of the cycle trace. All but the violations are totals so far."""

    cycle: int
    violations: int
    moves: int
    breakouts: int


@dataclass(frozen=True, eq=False)
class Rows:
    """A copy of a trace."""

    rows: IntArray
    stride: int

    @classmethod
    def of(cls, trace: Trace) -> Rows:
        return cls(trace.rows(), trace.stride)


@dataclass(frozen=True, eq=False)
class Best:
    """An agent's part of the incumbent."""

    level: int
    floor: int
    values: IntArray  # These run parallel to the report's variables, if there is an incumbent.
    flat_values: IntArray


@dataclass(frozen=True, eq=False)
class AgentReport:
    """Items go by the source problem's numbers and values, and hidden variables are left out."""

    agent: int
    team: int  # This is the team's first member.
    copy: int
    result: int
    finished: bool
    stays_in_breakout: bool
    fewest: int  # The best values of its team violate so many constraints, as the tallies show.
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
    other_conflicts: int  # The run's count differs by this from what the tokens show.
    imported: int  # So many nogoods have come from its twins.
    last_cycle: Cycle
    cycle_trace: Rows
    increments: Rows
    switches: list[int]
    joined: IntArray  # Each row is a time and a variable.
    search_trace: Rows
    state: snapshot.State
    best: Best | None  # It is there if the agents optimise.

    def with_counts_saved(self) -> AgentReport:
        counts = self.counters, self.nccc, self.other_conflicts
        return replace(self, state=self.state and snapshot.with_counts(self.state, *counts))

    def with_best(self, best: Best) -> AgentReport:
        state = self.state and snapshot.with_incumbent(
            self.state, best.flat_values, best.level, best.floor
        )
        return replace(self, best=best, state=state)

    def renumbered(self, variables: Numbers, constraints: Numbers) -> AgentReport:
        """Its blame, cores and handles keep the numbers that the agents use."""
        numbers, best = variables(self.variables), self.best
        own, rises = numbers >= 0, _renumbered(self.increments.rows, constraints)
        return replace(
            self,
            variables=numbers[own],
            values=self.values[own],
            best_values=self.best_values[own],
            heavy=_renumbered(self.heavy, constraints),
            increments=replace(self.increments, rows=rises),
            joined=_renumbered(self.joined, variables),
            best=replace(best, values=best.values[own]) if best and len(best.values) else best,
        )


def _renumbered(rows: IntArray, numbers: Numbers) -> IntArray:
    """The second column has the items."""
    rows = rows.copy()
    rows[:, 1] = numbers(rows[:, 1])
    return rows.compress(rows[:, 1] >= 0, axis=0)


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
    is_heavy = table.weights > 1
    heavy_ids, heavy_weights = share.constraint_ids[is_heavy], table.weights[is_heavy]
    increments = Rows.of(breakout.minima.increments)
    increments.rows[:, 1] = views.source_ids_of(increments.rows[:, 1])
    moves, breakouts = breakout.moves.count, breakout.minima.breakouts
    twins = controller.twins
    can_win = controller.copy.number == 0 or controller.result != RUNNING
    return AgentReport(
        agent=controller.outbox.agent,
        team=controller.team.members[0],
        copy=controller.copy.number,
        result=controller.result,
        finished=controller.finished,
        stays_in_breakout=controller.context.stays_in_breakout,
        fewest=breakout.fewest,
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
        other_conflicts=controller.other_conflicts,
        imported=twins.gossip.imported if twins else 0,
        last_cycle=Cycle(breakout.cycles, table.violations, moves, breakouts),
        cycle_trace=Rows.of(breakout.trace),
        increments=increments,
        switches=controller.switches,
        joined=joined,
        search_trace=Rows.of(controller.context.trace),
        state=snapshot.save(controller) if with_state and can_win else {},
        best=_best_of(controller, mine),
    )


def _best_of(controller: PhaseController, mine: IntArray) -> Best | None:
    if (incumbent := controller.context.incumbent) is None:
        return None
    mine = mine if len(incumbent.values) else mine[:0]
    values = controller.views.source_values(mine, incumbent.values[mine])
    return Best(incumbent.level, incumbent.floor, values, incumbent.values)
