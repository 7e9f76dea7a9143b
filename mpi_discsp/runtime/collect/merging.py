"""Puts the agents' traces and saved states together."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from mpi_discsp.agent.snapshot import State
from mpi_discsp.model.arrays import IntArray, offsets_of
from mpi_discsp.runtime.collect.reports import AgentReport
from mpi_discsp.runtime.outcome import Columns


def stacked(tables: Sequence[IntArray], width: int) -> IntArray:
    return np.concatenate([np.empty((0, width), np.int64), *tables])


def named(rows: IntArray, names: str) -> Columns:
    return {name: np.ascontiguousarray(rows[:, i]) for i, name in enumerate(names.split())}


def cycle_trace(found: Sequence[AgentReport]) -> tuple[Columns, int]:
    """A team that has ended keeps its last row."""
    stride = max((one.cycle_trace.stride for one in found), default=1)
    last = max((one.last_cycle[0] for one in found), default=0)
    cycles = np.append(np.arange(stride, last, stride), ([last] if last > 0 else [])).astype(
        np.int64
    )
    merged = np.zeros((len(cycles), 4), np.int64)
    merged[:, 0] = cycles
    for one in found:
        rows = np.vstack([one.cycle_trace.rows, one.last_cycle])
        rows = rows[np.minimum(np.searchsorted(rows[:, 0], cycles), len(rows) - 1)]
        merged[:, 1:3] += rows[:, 1:3]
        merged[:, 3] = np.maximum(merged[:, 3], rows[:, 3])
    return named(merged, "cycle violations moves breakouts"), stride


def increments(found: Sequence[AgentReport], breakouts: int) -> tuple[Columns, int]:
    stride = max((one.increments.stride for one in found), default=1)
    rows = stacked([one.increments.rows for one in found], 3)
    steps = np.minimum(-(-rows[:, 0] // stride) * stride, max(breakouts, 1))
    keys, places = np.unique(steps << 32 | rows[:, 1], return_inverse=True)
    amounts = np.bincount(places, rows[:, 2], len(keys)).astype(np.int64)
    merged = np.column_stack([keys >> 32, keys & (2**32 - 1), amounts])
    return named(merged, "step constraint amount"), stride


def search_trace(found: Sequence[AgentReport]) -> tuple[Columns, int]:
    stride = max((one.search_trace.stride for one in found), default=1)
    rows = stacked([np.insert(one.search_trace.rows, 2, one.agent, axis=1) for one in found], 5)
    rows = rows[rows[:, 0] % stride == 0]
    rows = rows[np.lexsort((rows[:, 2], rows[:, 0], rows[:, 1]))]
    return named(rows, "step token agent depth conflicts"), stride


def search_order(found: Sequence[AgentReport]) -> IntArray:
    """Team by team."""
    rows = stacked([np.insert(one.joined, 0, one.team, axis=1) for one in found], 3)
    return np.take(rows[:, 2], np.lexsort((rows[:, 2], rows[:, 1], rows[:, 0])))


def pack_states(states: Mapping[int, State]) -> State:
    """Three arrays per name however many agents there are: who has it, its lengths, its items."""
    packed: State = {}
    for name in sorted({name for state in states.values() for name in state}):
        parts = {agent: state[name] for agent, state in states.items() if name in state}
        packed[f"{name}/agents"] = np.array(list(parts), np.int64)
        packed[f"{name}/lengths"] = np.array([len(part) for part in parts.values()], np.int64)
        packed[f"{name}/items"] = np.concatenate(list(parts.values()))
    return packed


def unpack_states(packed: Mapping[str, IntArray], agents: range) -> dict[int, State]:
    states: dict[int, State] = {}
    for name in (key.removesuffix("/agents") for key in packed if key.endswith("/agents")):
        offsets, items = offsets_of(packed[f"{name}/lengths"]), packed[f"{name}/items"]
        for place, agent in enumerate(packed[f"{name}/agents"].tolist()):
            if agent in agents:
                states.setdefault(agent, {})[name] = items[offsets[place] : offsets[place + 1]]
    return states
