"""Shares jobs among ranks: whichever is free takes the next. Rank 0 deals, and works as well.

Another rank answers each job, in order, with one result, which is None if it gave the job up. Last
it gets one dismissal, which also makes it give up the jobs that it still holds.
"""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Generic, TypeVar

from mpi_discsp.experiments.worker import Worker
from mpi_discsp.runtime.control.signals import Stop
from mpi_discsp.runtime.mpi.communicator import Communicator
from mpi_discsp.runtime.mpi.waiting import Waiter, wait_until

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm, Request

Job = TypeVar("Job")
Result = TypeVar("Result")

_JOB, _RESULT, _DISMISSAL = range(32_000, 32_003)
_QUICK_SECONDS = 0.25  # After so short a job, waiting for the next would be much of a rank's time.


class Dealer(Generic[Job, Result]):
    """Rank 0's side. `record` is told of every finished job, and `idle` is called often."""

    def __init__(
        self,
        world: Communicator,
        jobs: Iterable[Job],
        stop: Stop,
        record: Callable[[Job, Result], None],
        idle: Callable[[], None],
    ) -> None:
        self._comm, self._stop, self._record, self._idle = world.comm, stop, record, idle
        self._waiting = deque(jobs)
        self._employed = list(range(1, world.size))
        self._free = deque(self._employed)  # A rank is here once for each job that it can take.
        self._held: dict[int, deque[Job]] = {}
        self._answered = [time.monotonic()] * world.size
        self._sending: list[Request] = []
        self._fault: Exception | None = None
        self._given_up = False

    @property
    def _stopping(self) -> bool:
        return self._stop.asked or self._given_up

    def run(self, worker: Worker[Job, Result]) -> None:
        while self._waiting and not self._stopping:
            job = self._waiting.popleft()
            self._finished(job, worker(job, self._attend) if self._attend() else None)
        waiter = Waiter()
        while self._held or self._employed or self._sending:
            self._attend()
            waiter.pause()
        if self._fault is not None:
            raise self._fault

    def _attend(self) -> bool:
        if self._comm is not None:
            self._collect(self._comm)
            self._deal(self._comm)
        self._guarded(self._idle)
        return not self._stopping

    def _collect(self, comm: Intracomm) -> None:
        while message := comm.improbe(tag=_RESULT):
            rank, result = message.recv()
            self._finished(self._held[rank].popleft(), result)
            before, self._answered[rank] = self._answered[rank], time.monotonic()
            quick = self._answered[rank] - before < _QUICK_SECONDS
            # Near the end, no rank holds a spare job.
            spare = quick and len(self._waiting) > len(self._answered)
            self._free.extend([rank] * ((2 if spare else 1) - len(self._held[rank])))
            if not self._held[rank]:
                del self._held[rank]
            self._deal(comm)

    def _deal(self, comm: Intracomm) -> None:
        while self._free and self._waiting and not self._stopping:
            rank, job = self._free.popleft(), self._waiting.popleft()
            self._held.setdefault(rank, deque()).append(job)
            self._sending.append(comm.isend(job, rank, _JOB))
        if self._stopping or not (self._waiting or self._held):
            self._sending += [comm.isend(None, rank, _DISMISSAL) for rank in self._employed]
            self._employed.clear()
        self._sending = [request for request in self._sending if not request.Test()]

    def _finished(self, job: Job, result: Result | None) -> None:
        if result is None:
            self._given_up = True
        elif self._fault is None:
            self._guarded(partial(self._record, job, result))

    def _guarded(self, action: Callable[[], None]) -> None:
        """An error waits until the other ranks are dismissed, or they would wait for ever."""
        try:
            action()
        except Exception as error:
            self._fault = self._fault or error
            self._given_up = True


def serve(world: Communicator, worker: Worker[Job, Result], stop: Stop) -> None:
    """Do the jobs that rank 0 deals. Every other rank calls this."""
    comm = world.comm
    assert comm is not None

    def wanted() -> bool:
        return not (stop.asked or comm.iprobe(0, _DISMISSAL))

    while True:
        wait_until(lambda: comm.iprobe(0))
        if (job := comm.recv(source=0)) is None:
            return
        result = worker(job, wanted) if wanted() else None
        wait_until(comm.isend((world.rank, result), 0, _RESULT).Test)
