# cython: language_level=3
"""Moves flat buffers of words between ranks, point to point."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

import numpy as np

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.model.arrays import IntArray

if TYPE_CHECKING:
    from collections.abc import Callable

    from mpi4py.MPI import Datatype, Intracomm, Request, Status

# These are the MPI tags. One is for agents' messages, end to end, and one for `control/ranks.py`.
AGENTS: Final = 1
CONTROL: Final = 2
MAX_UNTESTED_SENDS: Final = 32


class MpiTransport:
    """Implements `Transport`."""

    def __init__(self, comm: Intracomm) -> None:
        from mpi4py import MPI

        self._comm = comm
        self._type: Datatype = MPI.INT64_T
        self._status: Status = MPI.Status()
        self._anything: tuple[int, int, Status] = (MPI.ANY_SOURCE, MPI.ANY_TAG, self._status)
        self._test_some: Callable[[list[Request]], object] = MPI.Request.Testsome
        self._requests: list[Request] = []  # Each keeps its buffer alive.
        self.control: list[tuple[int, list[int]]] = []

    def send(self, rank: int, words: IntArray) -> None:
        self._post(rank, words.tobytes(), AGENTS)

    def send_control(self, rank: int, words: list[int]) -> None:
        self._post(rank, np.array(words, np.int64).tobytes(), CONTROL)

    def _post(self, rank: int, data: bytes, tag: int) -> None:
        self._requests.append(self._comm.Isend((data, self._type), rank, tag))
        if len(self._requests) % MAX_UNTESTED_SENDS == 0:
            self.flush()

    def flush(self) -> bool:
        self._test_some(self._requests)
        self._requests = [request for request in self._requests if request]
        return not self._requests

    def poll(self, inbox: Vec) -> bool:
        if not self._comm.Iprobe(*self._anything):
            return False
        source: int = self._status.Get_source()
        tag: int = self._status.Get_tag()
        count: int = self._status.Get_count(self._type)
        inbox.reserve(count)
        words = inbox.window(inbox.size, inbox.size + count)
        self._comm.Recv((words, self._type), source, tag)
        if tag == AGENTS:
            inbox.size += count
        else:
            self.control.append((source, words.tolist()))
        return True
