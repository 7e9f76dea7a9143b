"""The table of who has sent how much to whom."""

from __future__ import annotations

import numpy as np

from mpi_discsp.agent.core import packing
from mpi_discsp.model.arrays import IntArray


def folded_traffic(rows: IntArray, agents: int) -> IntArray:
    """Add up rows of two addresses, messages and bytes, by sending and receiving agent."""
    pairs = packing.pairs(rows[:, 0] % max(agents, 1), rows[:, 1] % max(agents, 1))
    pairs, places = np.unique(pairs, return_inverse=True)
    counts = np.zeros((len(pairs), 2), np.int64)
    np.add.at(counts, places, rows[:, 2:])
    return np.column_stack([*packing.halves(pairs), counts])
