"""Turns the agents of a problem without owners into one agent that has all they have learned.

That agent's state is a checkpoint like any other, so every rank can resume it as a copy. Its view
is the whole flat problem, in which a variable's number is its id.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mpi_discsp.agent.controller import PhaseController
from mpi_discsp.agent.core.codes import INFINITY, RUNNING
from mpi_discsp.agent.snapshot import BreakoutCounts, Progress, State, prefixed, under
from mpi_discsp.agent.token.pooling import SavedSearch, pooled_search
from mpi_discsp.model.arrays import IntArray, distinct
from mpi_discsp.runtime import checkpoints
from mpi_discsp.runtime.collect import merging
from mpi_discsp.runtime.collect.copies import conflicts_of
from mpi_discsp.runtime.collect.reports import AgentReport, report_of
from mpi_discsp.runtime.traffic import folded_traffic


class Contribution(NamedTuple):
    report: AgentReport
    variable_ids: IntArray  # These two are of its flat view.
    constraint_ids: IntArray
    mine: IntArray  # These are the places of its own variables.
    effort: int

    @classmethod
    def of(cls, controller: PhaseController) -> Contribution:
        view, effort = controller.views.flat, controller.breakout.table.effort
        ids = view.share.variable_ids, view.share.constraint_ids
        return cls(report_of(controller, True), *ids, np.flatnonzero(view.mine), effort)


def pooled_state(parts: Sequence[Contribution], traffic: IntArray) -> State:
    """Return the packed state of the one agent. Its search is under way."""
    found = [part.report for part in parts]
    constraint_ids = distinct(np.concatenate([part.constraint_ids for part in parts]))
    places = [np.searchsorted(constraint_ids, part.constraint_ids) for part in parts]
    searches = {
        one.agent: SavedSearch(under("token0/", one.state), part.variable_ids, constraints)
        for one, part, constraints in zip(found, parts, places, strict=True)
    }
    search, weights = pooled_search(searches), np.ones(len(constraint_ids), np.int64)
    for part, constraints in zip(parts, places, strict=True):
        weights[constraints] = part.report.state["breakout/weights"]
    trace, stride = merging.search_trace([*map(merging.steps_of, found)])
    trace_rows = np.column_stack([trace[name] for name in ("step", "token", "depth", "conflicts")])
    trial, *_, conflicts, _, _ = search["progress"].tolist()
    nccc = max(one.nccc for one in found)
    progress = Progress(
        RUNNING, winner=0, returned=0, trial=trial, nccc=nccc, in_breakout=False, finished=False
    )
    state = {
        "progress": np.array(progress),
        "counters": np.sum([one.counters for one in found], axis=0).reshape(-1),
        "other_conflicts": np.array([conflicts_of(found) - conflicts]),
        "switches": np.array(sorted({cycle for one in found for cycle in one.switches})),
        "search_trace": np.append(trace_rows, stride),
        **prefixed("token0/", search),
        **prefixed("breakout/", _pooled_breakout(parts, weights)),
    }
    return checkpoints.pack({0: state}, folded_traffic(traffic, 1))


def _pooled_breakout(parts: Sequence[Contribution], weights: IntArray) -> State:
    """It has no gains and no detection under way, so restoring it starts those afresh."""
    found = [part.report for part in parts]
    values = np.zeros(sum(len(part.mine) for part in parts), np.int64)
    best = values.copy()
    for part in parts:
        saved, ids = under("breakout/", part.report.state), part.variable_ids[part.mine]
        values[ids] = saved["values"][part.mine]
        best[ids] = saved["best_values" if len(saved["best_values"]) else "values"][part.mine]
    trace, stride = merging.cycle_trace([*map(merging.cycles_of, found)])
    rises = [one.state["breakout/increments"] for one in found]
    counts = BreakoutCounts(
        cycles=max(one.last_cycle.cycle for one in found),
        turn=0,
        breakouts=max(one.last_cycle.breakouts for one in found),
        moves=sum(one.last_cycle.moves for one in found),
        raises=int((weights - 1).sum()),
        effort=max(part.effort for part in parts),
        leader=0,
        fewest=min(INFINITY, sum(one.fewest for one in found)),
        sampled=False,
        raised=False,
    )
    return {
        "counts": np.array(counts),
        "values": values,
        "best_values": best,
        "weights": weights,
        "stale": np.empty(0, np.int64),
        "switch": max((one.state["breakout/switch"] for one in found), key=tuple),
        "trace": np.append(np.column_stack([*trace.values()]), stride),
        "increments": np.concatenate([*(r[:-1] for r in rises), [max(r[-1] for r in rises)]]),
    }
