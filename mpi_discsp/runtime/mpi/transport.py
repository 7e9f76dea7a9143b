# cython: language_level=3
"""Moves flat integer buffers between ranks, point to point."""

from __future__ import annotations

from typing import Any, Final

import numpy as np

from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.model.arrays import IntArray

AGENTS: Final = 1  # MPI tag: one or more agents' messages, end to end
CONTROL: Final = 2  # MPI tag: see `control.py`
UNFINISHED: Final = 32  # sends that may pile up before they are tested


class MpiTransport:
    """Sends never block. Control messages from one rank arrive in the order in which it sent
    them."""

    def __init__(self, comm: Any) -> None:
        from mpi4py import MPI

        self._mpi: Any = MPI
        self._type: Any = MPI.INT64_T
        self._any: Any = (MPI.ANY_SOURCE, MPI.ANY_TAG, MPI.Status())
        self._probe: Any = comm.Iprobe
        self._receive: Any = comm.Recv
        self._send: Any = comm.Isend
        self._requests: list[Any] = []  # each keeps its buffer alive
        self.control: list[tuple[int, list[int]]] = []  # the sender and the words

    def send(self, rank: int, words: IntArray) -> None:
        self._post(rank, words.tobytes(), AGENTS)

    def send_control(self, rank: int, words: list[int]) -> None:
        self._post(rank, np.array(words, np.int64).tobytes(), CONTROL)

    def _post(self, rank: int, data: bytes, tag: int) -> None:
        self._requests.append(self._send((data, self._type), rank, tag))
        if len(self._requests) % UNFINISHED == 0:
            self.flush()

    def flush(self) -> bool:
        """Whether every send has completed."""
        self._mpi.Request.Testsome(self._requests)
        self._requests = [request for request in self._requests if request]
        return not self._requests

    def poll(self, inbox: Vec) -> bool:
        """Receive one message if there is any. Those of agents are appended to the inbox."""
        if not self._probe(*self._any):
            return False
        status = self._any[2]
        source: int = status.Get_source()
        tag: int = status.Get_tag()
        start = inbox.size
        count: int = status.Get_count(self._type)
        inbox.reserve(count)
        words = inbox.window(start, start + count)
        self._receive((words, self._type), source, tag)
        if tag == AGENTS:
            inbox.size += count
        else:
            self.control.append((source, words.tolist()))
        return True
