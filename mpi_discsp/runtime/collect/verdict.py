"""Turns the agents' reports into an outcome, and checks a solution before it is reported."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mpi_discsp.agent.core.codes import INFINITY, SOLVED
from mpi_discsp.agent.options import Options
from mpi_discsp.model import check
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.limits import NO_VALUE
from mpi_discsp.model.parts.parties import Parties
from mpi_discsp.model.problem import Problem, value_type
from mpi_discsp.model.replanning import seeds
from mpi_discsp.runtime import checkpoints
from mpi_discsp.runtime.collect import copies, merging
from mpi_discsp.runtime.collect.cores import cores_of, obvious_cores
from mpi_discsp.runtime.collect.reports import AgentReport, Numbers
from mpi_discsp.runtime.collect.suspects import suspects_of
from mpi_discsp.runtime.control.budgets import Bounds
from mpi_discsp.runtime.outcome import Core, Outcome, Status
from mpi_discsp.runtime.traffic import folded_traffic


@dataclass(frozen=True, eq=False)
class RankReport:
    agents: list[AgentReport]
    traffic: IntArray  # Each row is a sender, a receiver, messages and bytes.
    control_messages: int

    def renumbered(self, variables: Numbers, constraints: Numbers) -> RankReport:
        return replace(self, agents=[one.renumbered(variables, constraints) for one in self.agents])


def outcome_of(
    problem: Problem,
    options: Options,
    ranks: Sequence[RankReport],
    stopped_by: str,
    seconds: Mapping[str, float],
    parties: Parties,
) -> tuple[Outcome, Bounds]:
    """The outcome has a state if the reports have, and no score as yet."""
    assert problem.owner is not None
    everyone = [one for rank in ranks for one in rank.agents]
    found, copy_counts = copies.merged(everyone, int(options.copies or 1))
    values, violated = _best_assignment(problem, found, parties)
    if found:
        cores = cores_of(problem, found, options, parties)
    else:
        cores = obvious_cores(problem, options.cores, parties)
    outside = check.outside_domains(problem.domains, problem.domain_of, values)
    status = _status(found, cores, is_solution=not parties.any(len(violated) or len(outside)))
    cycles = max((one.last_cycle.cycle for one in found), default=0)
    breakouts = max((one.last_cycle.breakouts for one in found), default=0)
    if status == "unknown" and not stopped_by:
        stopped_by = "cycles" if cycles == options.cycles else "breakouts"
    weights = merging.weights(found, len(problem.constraints))
    counters = np.zeros((3, len(problem.agent_names), 3), np.int64)
    for one in found:
        counters[:, one.agent] = one.counters
    traffic = merging.stacked([rank.traffic for rank in ranks], 4)
    traffic = folded_traffic(traffic, len(problem.agent_names))
    states = {one.agent: one.state for one in found if one.state}
    own = [one for one in found if parties.holds(one.agent)]
    increments, increment_stride = merging.increments([one.increments for one in found], breakouts)
    cycle_trace, cycle_stride = merging.cycle_trace([*map(merging.cycles_of, own)])
    search_trace, search_stride = merging.search_trace([*map(merging.steps_of, own)])
    joined = merging.search_order([np.insert(one.joined, 0, one.team, axis=1) for one in own])
    steps = _open_breakouts(problem, found)
    outcome = Outcome(
        status=status,
        stopped_by=stopped_by,
        options=options,
        ranks=len(ranks),
        owner=np.asarray(problem.owner),
        agent_names=tuple(problem.agent_names),
        values=values,
        violated=violated,
        cores=cores,
        suspects=suspects_of(problem, weights, steps) if status == "unknown" else (),
        cycles=cycles,
        breakouts=breakouts,
        nccc=max((one.nccc for one in found), default=0),
        conflicts=copies.conflicts_of(found),
        control_messages=sum(rank.control_messages for rank in ranks),
        seconds=seconds,
        counters=dict(zip(("messages", "bytes", "checks"), counters, strict=True)),
        traffic=merging.named(traffic, "sender receiver messages bytes"),
        weights=weights,
        increments=increments,
        increment_stride=increment_stride,
        cycle_trace=cycle_trace,
        cycle_stride=cycle_stride,
        switches=np.array(sorted({cycle for one in found for cycle in one.switches}), np.int64),
        order=joined[:, 2].copy(),
        joined=merging.named(joined, "team time") if problem.part else {},
        search_trace=search_trace,
        search_stride=search_stride,
        copy_counts=copy_counts,
        state=checkpoints.pack(states, traffic) if parties.any(states) else {},
    )
    return outcome, _bounds(found)


def _bounds(found: Sequence[AgentReport]) -> Bounds:
    """A team that has finished with a solution has proven it optimal."""
    each = [
        Bounds(best.level, best.level if one.finished and one.result == SOLVED else best.floor)
        for one in found
        if (best := one.best)
    ]
    return Bounds.of_all(each) if each else Bounds()


def _best_assignment(
    problem: Problem, found: Sequence[AgentReport], parties: Parties
) -> tuple[IntArray, IntArray]:
    """Return the last assignment or the best one remembered, with what it violates."""
    lows = np.array([domain.low for domain in problem.domains], value_type(problem.domains))
    last = lows[problem.domain_of]
    if problem.start is not None:
        old = seeds(problem)
        last[old != NO_VALUE] = old[old != NO_VALUE]
    best = last.copy()
    for one in found:
        last[one.variables], best[one.variables] = one.values, one.best_values
        if one.best and len(one.best.values):
            last[one.variables] = best[one.variables] = one.best.values
    broken = check.violated(problem.constraints, last)
    others = broken if np.array_equal(last, best) else check.violated(problem.constraints, best)
    own_rise = len(parties.kept(problem, others)) - len(parties.kept(problem, broken))
    (rise,) = parties.sums([own_rise])
    return (best, others) if rise < 0 else (last, broken)


def _status(found: Sequence[AgentReport], cores: Sequence[Core], is_solution: bool) -> Status:
    if cores and is_solution:
        raise RuntimeError("the search refuted a problem of which breakout holds a solution")
    are_solved = (one.result == SOLVED or (one.best and one.best.level < INFINITY) for one in found)
    if found and not cores and not is_solution and all(are_solved):
        raise RuntimeError("the agents' solution fails the check")
    return "unsatisfiable" if cores else "satisfiable" if is_solution else "unknown"


def _open_breakouts(problem: Problem, found: Sequence[AgentReport]) -> IntArray:
    """Return, for each agent, the breakout steps of its team unless that is solved."""
    breakouts = np.zeros(len(problem.agent_names), np.int64)
    for one in found:
        breakouts[one.agent] = 0 if one.result == SOLVED else one.last_cycle.breakouts
    return breakouts
