"""The state of a stopped run as named arrays, and the migration of what earlier releases saved.

| Key | Content |
| --- | --- |
| `version` | The version of this layout. Version 1 lacks this key and the next. |
| `encodings` | Each primitive kind, followed by the revision of its encoding. |
| `traffic` | Rows of a sender, a receiver, messages and bytes. |
| `pooling` | Present if the agents may pool the problem: how many of them have done so, or 0. |
| `region/...` | Present while `region.py` has the agents paused: its variables, and its own keys. |
| `goal/...` | Present if the agents optimise: what `goal.py` saves. |
| `sequel/...` | Present while `sequels.py` has a further run under way: its own keys. |
| `NAME/agents`, `NAME/lengths`, `NAME/items` | All agents' array NAME of `agent/snapshot.py`. |

Each agent saves its flat view and goes on with it, so decompositions are free to change. So are
encodings, at the price of the nogoods over their Booleans.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Final

import numpy as np

from mpi_discsp.agent.constraints.registry import HOMES
from mpi_discsp.agent.snapshot import State, under
from mpi_discsp.errors import InputError
from mpi_discsp.model.arrays import IntArray, offsets_of
from mpi_discsp.model.constraints import Element, Kind
from mpi_discsp.model.constraints.registry import class_of
from mpi_discsp.model.problem import Problem

VERSION: Final = 3
POOLING: Final = "pooling"
REGION, GOAL, SEQUEL = "region/", "goal/", "sequel/"
_NESTED: Final = (REGION, SEQUEL)  # These hold the state of another run.
# Version 1 had no keys for these. Its primitive kinds were each at the first revision.
_VERSION_1: Final[State] = {
    "version": np.array([1]),
    "encodings": np.array([(kind, 1) for kind in range(10) if kind != Element.kind]).reshape(-1),
}


def pack(states: Mapping[int, State], traffic: IntArray) -> State:
    """There are three arrays for each name, however many agents there are."""
    revisions = [(kind, home.revision) for kind, home in HOMES.items()]
    packed: State = {
        "version": np.array([VERSION]),
        "encodings": np.array(revisions, np.int64).reshape(-1),
        "traffic": traffic.reshape(-1),
    }
    for name in sorted({name for state in states.values() for name in state}):
        parts = {agent: state[name] for agent, state in states.items() if name in state}
        packed[f"{name}/agents"] = np.array(list(parts), np.int64)
        packed[f"{name}/lengths"] = np.array([len(part) for part in parts.values()], np.int64)
        packed[f"{name}/items"] = np.concatenate(list(parts.values()))
    return packed


def agent_states(packed: Mapping[str, IntArray], agents: range) -> dict[int, State]:
    states: dict[int, State] = {}
    keys = [key for key in packed if key.endswith("/agents") and not key.startswith(_NESTED)]
    for name in (key.removesuffix("/agents") for key in keys):
        offsets, items = offsets_of(packed[f"{name}/lengths"]), packed[f"{name}/items"]
        for place, agent in enumerate(packed[f"{name}/agents"].tolist()):
            if agent in agents:
                states.setdefault(agent, {})[name] = items[offsets[place] : offsets[place + 1]]
    return states


def without_sequel(packed: Mapping[str, IntArray]) -> State:
    return {key: array for key, array in packed.items() if not key.startswith(SEQUEL)}


def traffic_from(packed: Mapping[str, IntArray], agents: range) -> IntArray:
    rows = packed.get("traffic", np.empty(0, np.int64)).reshape(-1, 4)
    senders = rows[:, 0]
    return rows[(senders >= agents.start) & (senders < agents.stop)]


def migrated(problem: Problem, packed: State) -> tuple[State, list[str]]:
    """Return a checkpoint of any release as this one can resume it, with notes for the user."""
    packed = _VERSION_1 | packed
    if packed["version"][0] > VERSION:
        raise InputError("a later release wrote this checkpoint", "Resume it with that release")
    revisions = packed["encodings"].reshape(-1, 2).tolist()
    stale = [kind for kind, revision in revisions if HOMES[kind].revision != revision]
    if not stale:
        return packed, []
    assert problem.part is None, "a change of encoding needs a migration for parts too"
    from mpi_discsp.agent.token.migration import drop_stale_nogoods

    states = agent_states(packed, range(len(problem.agent_names)))
    if saved := under(GOAL, packed):
        from mpi_discsp.model.objective.extension import Extension

        problem = Extension.restore(saved).applied_to(problem)
    kinds = _flat_kinds(problem, states)
    dropped = drop_stale_nogoods(states, np.isin(kinds, stale))
    names = ", ".join(class_of(kind).kind_name for kind in stale if kind in kinds)
    note = f"{dropped:,} saved nogoods were dropped, since the encoding has changed for: {names}"
    packed = without_sequel(packed)  # A sequel begins again.
    return packed | pack(states, packed["traffic"]), [note] if dropped else []


def _flat_kinds(problem: Problem, states: Mapping[int, State]) -> IntArray:
    """Return the kind of each flat constraint. Where no flat view is saved, ids are unchanged."""
    kinds = problem.constraints.kinds[:].copy()
    kinds[kinds == Element.kind] = Kind.EXPRESSION
    saved = [state for state in states.values() if "flat/kinds" in state]
    size = max((state["flat/constraint_ids"].max(initial=0) + 1 for state in saved), default=0)
    kinds = np.resize(kinds, max(size, len(kinds)))
    for state in saved:
        kinds[state["flat/constraint_ids"]] = state["flat/kinds"]
    return kinds
