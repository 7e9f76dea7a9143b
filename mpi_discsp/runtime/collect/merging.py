"""Puts the agents' traces together."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mpi_discsp.agent.core import packing
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.lowering.views import summed_weights
from mpi_discsp.runtime.collect.reports import AgentReport, Cycle, Rows
from mpi_discsp.runtime.outcome import Columns


def stacked(tables: Sequence[IntArray], width: int) -> IntArray:
    return np.concatenate([np.empty((0, width), np.int64), *tables])


def named(rows: IntArray, names: str) -> Columns:
    return {name: np.ascontiguousarray(rows[:, i]) for i, name in enumerate(names.split())}


def cycles_of(one: AgentReport) -> Rows:
    return Rows(np.vstack([one.cycle_trace.rows, one.last_cycle]), one.cycle_trace.stride)


def steps_of(one: AgentReport) -> Rows:
    return Rows(np.insert(one.search_trace.rows, 2, one.agent, axis=1), one.search_trace.stride)


def cycle_trace(traces: Sequence[Rows]) -> tuple[Columns, int]:
    """Each trace ends with its last cycle, and a team that has ended keeps that row."""
    stride = max((trace.stride for trace in traces), default=1)
    last = max((int(trace.rows[-1, 0]) for trace in traces), default=0)
    cycles = np.array([*range(stride, last, stride), last] if last > 0 else [], np.int64)
    violations, moves, breakouts = (np.zeros_like(cycles) for _ in range(3))
    for rows in (trace.rows for trace in traces):
        places = np.minimum(np.searchsorted(rows[:, 0], cycles), len(rows) - 1)
        _, own_violations, own_moves, own_breakouts = rows[places].T
        violations += own_violations
        moves += own_moves
        breakouts = np.maximum(breakouts, own_breakouts)
    return dict(zip(Cycle._fields, (cycles, violations, moves, breakouts), strict=True)), stride


def increments(traces: Sequence[Rows], breakouts: int) -> tuple[Columns, int]:
    stride = max((trace.stride for trace in traces), default=1)
    steps, constraints, amounts = stacked([trace.rows for trace in traces], 3).T
    steps = np.minimum(-(-steps // stride) * stride, max(breakouts, 1))
    keys, places = np.unique(packing.pairs(steps, constraints), return_inverse=True)
    amounts = np.bincount(places, amounts, len(keys)).astype(np.int64)
    merged = np.column_stack([*packing.halves(keys), amounts])
    return named(merged, "step constraint amount"), stride


def search_trace(traces: Sequence[Rows]) -> tuple[Columns, int]:
    stride = max((trace.stride for trace in traces), default=1)
    rows = stacked([trace.rows for trace in traces], 5)
    rows = rows[rows[:, 0] % stride == 0]
    steps, tokens, agents, *_ = rows.T
    rows = rows[np.lexsort((agents, steps, tokens))]
    return named(rows, "step token agent depth conflicts"), stride


def search_order(joined: Sequence[IntArray]) -> IntArray:
    """Sort rows of a team, a time and a variable that joined the search then."""
    rows = stacked(joined, 3)
    teams, times, variables = rows.T
    return rows.take(np.lexsort((variables, times, teams)), axis=0)


def weights(found: Sequence[AgentReport], constraints: int) -> IntArray:
    """Each owner of a piece has reported it, so they are told apart by their flat ids."""
    pieces, sources, reported = stacked([one.heavy for one in found], 3).T
    _, first = np.unique(pieces, return_index=True)
    return summed_weights(sources[first], reported[first], constraints)
