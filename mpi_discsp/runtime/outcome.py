"""Everything that a run found and measured. Variables and constraints are given by index."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Final, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mpi_discsp.agent.options import Options
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.scheduling.caveats import caveats
from mpi_discsp.runtime.solution_store import Rows
from mpi_discsp.runtime.traffic import folded_traffic

Status: TypeAlias = Literal["satisfiable", "unsatisfiable", "unknown"]
Columns: TypeAlias = Mapping[str, IntArray]  # a table: equally long arrays by name

PHASES: Final = ("breakout", "search", "explain")
SCORE_COLUMNS: Final = ("seconds", "value", "bound")
COPY_COLUMNS: Final = ("messages", "bytes", "checks", "conflicts", "imported", "breakout", "won")


@dataclass(frozen=True, eq=False)
class Core:
    """A proven unsolvable subproblem, as `model.subproblem` cuts it out."""

    variables: IntArray
    constraints: IntArray
    minimal: bool = False  # proven solvable without any one variable, or any one constraint
    smallest: bool = False  # proven: no unsolvable subproblem has fewer constraints


@dataclass(frozen=True, eq=False)
class Suspect:
    """A heavy subproblem that meets the weight sum condition. Nothing is proven about it."""

    variables: IntArray
    constraints: IntArray
    weight_sum: int
    breakouts: int  # the m of the condition: weight_sum >= m + len(constraints)


@dataclass(frozen=True)
class Score:
    """How good the best assignment is, in the user's units and sign. None stands for unknown."""

    name: str
    sense: str
    value: int | float | None
    bound: int | float | None  # No solution is better.
    optimal: bool
    tolerance: int | float  # Rounding may have put a value that is called optimal so far off.

    @property
    def gap(self) -> float | None:
        """The distance to the bound, as a share of the larger of the two."""
        if self.value is None or self.bound is None:
            return None
        return abs(self.value - self.bound) / (max(abs(self.value), abs(self.bound)) or 1)


@dataclass(frozen=True, eq=False)
class Outcome:
    status: Status
    # This is empty if the run came to its end. Otherwise it is time, messages, cycles, breakouts,
    # precision or signal, or checkpoint for the outcome that a periodic checkpoint holds.
    stopped_by: str
    options: Options  # The preset is filled in.
    ranks: int
    owner: IntArray  # It has each variable's agent, after partitioning.
    agent_names: tuple[str, ...]
    values: IntArray  # They are the best solution, or else breakout's best assignment.
    violated: IntArray  # `values` violates these constraints.
    # An unsatisfiable problem has at least one, and no two share a constraint. With an optimum,
    # they forbid anything better. None has a firm constraint, but all need them.
    cores: tuple[Core, ...]
    suspects: tuple[Suspect, ...]  # Only an undecided run has some. The heaviest comes first.

    cycles: int
    breakouts: int
    nccc: int
    conflicts: int  # These are the dead ends of the search.
    control_messages: int  # They start and stop ranks, and are not between agents.
    seconds: Mapping[str, float]  # It has "solve", and its parts: "setup" and each phase.
    counters: Mapping[str, IntArray]  # Messages, bytes and checks each have agents x phases.
    traffic: Columns  # Each pair that talked has a sender, a receiver, messages and bytes.

    weights: IntArray  # It has each constraint's weight at the end of breakout.
    increments: Columns  # Each row has a step from 1, a constraint and an amount, in step order.
    increment_stride: int  # If it is above 1, the steps are rounded up to its multiples.
    cycle_trace: Columns  # Its columns are those of `collect.reports.Cycle`.
    cycle_stride: int  # The trace has every so many cycles, and the last.
    switches: IntArray  # A search began after each of these cycles.
    order: IntArray  # The variables joined the search in this order.
    search_trace: Columns  # A row has a step, token, agent, depth and the conflicts so far.
    search_stride: int  # The trace has every so many steps.

    # `resume` needs this, and only the runtime reads it. Its keys may hold "/". It is empty if
    # there is nothing to continue.
    state: Mapping[str, IntArray]
    # A resumed run was stopped during set-up. It has the earlier state, and counts of 0.
    is_state_inherited: bool = False
    copy_counts: Columns = field(default_factory=dict)  # a row per copy, if there are several
    # A part has the team and the time of each variable in `order`, so that orders can be merged.
    joined: Columns = field(default_factory=dict)
    pooled_agents: int = 0  # so many agents pooled the problem, or its hard region
    score: Score | None = None  # if there is an objective, or constraints were given up
    # A row for each change has the SCORE_COLUMNS. NaN stands for unknown.
    score_trace: NDArray[np.float64] = field(default_factory=lambda: np.empty((0, 3)))
    solutions: Rows | None = None  # These are there if they were asked for. `values` is the first.
    all_found: bool = False

    @property
    def is_decided(self) -> bool:
        """Say whether the run has its answer, if not yet all of the explanation."""
        if self.status == "unsatisfiable":
            return not (self.options.relax and self.stopped_by)
        listed = self.solutions
        if listed is not None and not (self.all_found or len(listed) == self.options.solutions):
            return False
        return self.status == "satisfiable" and (self.score is None or self.score.optimal)

    @property
    def has_assignment(self) -> bool:
        """Say whether `values` are worth showing."""
        return self.status != "unsatisfiable" or self.is_relaxed

    @property
    def has_answer(self) -> bool:
        """The values are a solution, or what `--relax` has found."""
        return self.status == "satisfiable" or self.is_relaxed

    @property
    def is_relaxed(self) -> bool:
        """Say whether `values` give up some constraints, since there is no solution."""
        has_value = self.score is not None and self.score.value is not None
        return self.status == "unsatisfiable" and has_value

    @property
    def copies(self) -> int:
        return len(self.copy_counts["won"]) if self.copy_counts else int(self.options.copies or 1)

    def followed_by(self, later: Outcome) -> Outcome:
        """Add the counts of a later run. Those of an agent that pooled go to the first."""
        counters = {name: counts.copy() for name, counts in self.counters.items()}
        for name, counts in later.counters.items():
            counters[name][: len(counts)] += counts
        rows = np.vstack([np.column_stack([*one.traffic.values()]) for one in (self, later)])
        traffic = folded_traffic(rows, len(self.agent_names)).T.copy()
        return replace(
            self,
            stopped_by=later.stopped_by,
            nccc=self.nccc + later.nccc,
            conflicts=self.conflicts + later.conflicts,
            control_messages=self.control_messages + later.control_messages,
            counters=counters,
            traffic=dict(zip(self.traffic, traffic, strict=True)),
        )

    def options_left(self, seconds: float) -> Options:
        """Return the options of a later run, with what is left of the limits."""
        limit = self.options.max_messages
        return replace(
            self.options,
            time_limit=None if self.options.time_limit is None else max(0, seconds),
            max_messages=None if limit is None else max(0, limit - self.messages),
        )

    def caveats(self, problem: Problem) -> list[str]:
        """Return what must be said with an `unsatisfiable` that our own limits may cause."""
        cores = self.cores if self.status == "unsatisfiable" else ()
        return caveats(problem, (core.variables for core in cores))

    @property
    def messages(self) -> int:
        return int(self.counters["messages"].sum())

    @property
    def bytes(self) -> int:
        return int(self.counters["bytes"].sum())

    @property
    def checks(self) -> int:
        return int(self.counters["checks"].sum())
