"""Everything that a run found and measured. Variables and constraints are given by index."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Final, Literal, TypeAlias

from mpi_discsp.agent.options import Options
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.scheduling.caveats import caveats

Status: TypeAlias = Literal["satisfiable", "unsatisfiable", "unknown"]
Columns: TypeAlias = Mapping[str, IntArray]  # a table: equally long arrays by name

PHASES: Final = ("breakout", "search", "explain")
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


@dataclass(frozen=True, eq=False)
class Outcome:
    status: Status
    stopped_by: str  # "" if it ran to its end; else time, messages, cycles, breakouts, signal
    # or, for the outcome that a periodic checkpoint holds, checkpoint
    options: Options  # with the preset filled in
    ranks: int
    owner: IntArray  # per variable, after partitioning
    agent_names: tuple[str, ...]
    values: IntArray  # per variable: the solution, or else breakout's best assignment
    violated: IntArray  # the constraints that `values` violates
    cores: tuple[Core, ...]  # at least one if unsatisfiable; no two share a constraint
    suspects: tuple[Suspect, ...]  # only if unknown; heaviest first

    cycles: int
    breakouts: int
    nccc: int
    conflicts: int  # dead ends of the search
    control_messages: int  # between ranks, for starting and stopping; not between agents
    seconds: Mapping[str, float]  # solve, and its parts: setup, and one per phase
    counters: Mapping[str, IntArray]  # messages, bytes, checks: each agents x phases
    traffic: Columns  # sender, receiver, messages, bytes: a row per pair that talked

    weights: IntArray  # per constraint, at the end of breakout
    increments: Columns  # step (from 1), constraint, amount; sorted by step
    increment_stride: int  # above 1 when thinned: steps are then rounded up to its multiples
    cycle_trace: Columns  # cycle, violations, moves, breakouts: totals so far, but for violations
    cycle_stride: int  # above 1 when thinned: every so many cycles, and the last
    switches: IntArray  # the cycles after which a search began
    order: IntArray  # variables, in the order in which they joined the search
    search_trace: Columns  # step, token, agent, depth, conflicts (so far); sorted by token, step
    search_stride: int  # above 1 when thinned

    state: Mapping[str, IntArray]  # what `resume` needs, opaque to all but the runtime; keys may
    # hold "/". Empty if there is nothing to continue.
    # A resumed run was stopped during set-up. It has the earlier state, and counts of 0.
    is_state_inherited: bool = False
    copy_counts: Columns = field(default_factory=dict)  # a row per copy, if there are several
    pooled_agents: int = 0  # so many agents pooled the problem, or its hard region

    @property
    def copies(self) -> int:
        return len(self.copy_counts["won"]) if self.copy_counts else int(self.options.copies or 1)

    def caveats(self, problem: Problem) -> list[str]:
        """Return what must be said with an `unsatisfiable` that our own limits may cause."""
        return caveats(problem, (core.variables for core in self.cores))

    @property
    def messages(self) -> int:
        return int(self.counters["messages"].sum())

    @property
    def bytes(self) -> int:
        return int(self.counters["bytes"].sum())

    @property
    def checks(self) -> int:
        return int(self.counters["checks"].sum())
