"""Removes, from saved learning searches, the nogoods over Booleans whose encoding has changed.

Every other nogood stays sound. An encoding only adds Booleans that the constraint's solutions can
always be extended to, so a nogood without them follows from the problem under either encoding.
"""

from __future__ import annotations

from collections.abc import Mapping

from mpi_discsp.agent.core.arrays import Reader, Vec
from mpi_discsp.agent.token.names import split_name
from mpi_discsp.agent.token.nogood_log import NogoodRecord
from mpi_discsp.model.arrays import BoolArray, IntArray


def drop_stale_nogoods(states: Mapping[int, dict[str, IntArray]], is_stale: BoolArray) -> int:
    """Edit the agents' saved states, given the flat constraints whose Booleans are gone.

    Returns the number of nogoods dropped. A handle keeps its number even if nothing uses it.
    """
    handles = {agent: _handles(state) for agent, state in states.items()}

    def is_gone(name: int) -> bool:
        role, first, second = split_name(name)
        if role == "handle":
            return is_gone(int(handles[first][second]))
        return role == "auxiliary" and bool(is_stale[first])

    dropped = 0
    for state in states.values():
        for key in [key for key in state if key.endswith("/nogoods")]:
            records, record, kept = Reader(), NogoodRecord(), Vec()
            records.load(state[key])
            while record.read(records):
                if any(map(is_gone, record.clause.to_array().tolist())):
                    dropped += 1
                else:
                    record.write(kept)
            state[key] = kept.to_array()
    return dropped


def _handles(state: Mapping[str, IntArray]) -> list[int]:
    """All the tokens at one agent have saved the same handles."""
    return next((array.tolist() for key, array in state.items() if key.endswith("/handles")), [])
