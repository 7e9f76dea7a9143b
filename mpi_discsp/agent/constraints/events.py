"""An *event* is one word that says when a task starts or ends. Events sort by time.

Of the events at one time, only the load after the last counts. Compiled modules get these functions
as inline C from `events.pxd`, and the two files must say the same.
"""

from __future__ import annotations

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Longs


def event(time: int, task: int, starts: bool) -> int:
    return packing.pair(time, packing.flagged(task, starts))


def time(event: int) -> int:
    return packing.high(event)


def load_change(event: int, demands: Longs) -> int:
    demand = demands[packing.unflagged(packing.low(event))]
    return demand if packing.flag(event) else -demand
