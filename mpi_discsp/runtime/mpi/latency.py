"""Times a message's hop between two ranks, sent and awaited as the agents' messages are."""

from __future__ import annotations

import time
from collections.abc import Sequence
from statistics import median
from typing import Final

import numpy as np

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.runtime.mpi.communicator import Communicator
from mpi_discsp.runtime.mpi.transport import MpiTransport
from mpi_discsp.runtime.mpi.waiting import wait_until

_MOST_TRIPS: Final = 500
_MOST_SECONDS: Final = 0.2  # This is the limit for each partner.
_AGAIN, _ENOUGH = np.ones(8, np.int64), np.zeros(8, np.int64)


def hop_seconds(world: Communicator, partners: Sequence[int]) -> dict[int, float]:
    """Every rank calls this. Rank 0 gets half the median round trip to each partner."""
    if world.comm is None:
        return {}
    transport, inbox = MpiTransport(world.comm), Vec()
    hops = {rank: _time(transport, inbox, rank) for rank in partners if world.rank == 0}
    while world.rank in partners and _await(transport, inbox):
        transport.send(0, _AGAIN)
    wait_until(transport.flush)
    return hops


def _time(transport: MpiTransport, inbox: Vec, rank: int) -> float:
    trips: list[float] = []
    while len(trips) < _MOST_TRIPS and sum(trips[1:]) < _MOST_SECONDS:  # The first trip connects.
        started = time.perf_counter()
        transport.send(rank, _AGAIN)
        _await(transport, inbox)
        trips.append(time.perf_counter() - started)
    transport.send(rank, _ENOUGH)
    return median(trips[1:]) / 2


def _await(transport: MpiTransport, inbox: Vec) -> bool:
    """Wait for the next message, and say whether it asks for a reply."""
    inbox.drop_front(inbox.size)
    wait_until(lambda: transport.poll(inbox))
    return bool(inbox.window(0, 1)[0])
