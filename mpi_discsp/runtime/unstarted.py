"""The checkpoint of a run that was stopped during set-up. It holds no agent's state."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Final

import numpy as np

from mpi_discsp.agent.snapshot import State
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.runtime import checkpoints

_PROVISIONAL: Final = "provisional_owners"  # With this key, a resumed run partitions anew.


def state(is_partitioned: bool) -> State:
    packed = checkpoints.pack({}, np.empty((0, 4), np.int64))
    return packed if is_partitioned else packed | {_PROVISIONAL: np.ones(1, np.int64)}


def has_agents(packed: Mapping[str, IntArray]) -> bool:
    """Say whether there is anything to go on from. If not, the run starts from the beginning."""
    return any(key.endswith("/agents") for key in packed)


def awaits_partition(packed: Mapping[str, IntArray]) -> bool:
    return _PROVISIONAL in packed
