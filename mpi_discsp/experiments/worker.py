"""Does a rank's jobs in a child process, so that neither a stop nor a crash can harm the rank.

No signal handler runs in the child, so nothing is ever raised into a library. The child is deaf to
the signals that ask for a stop. The rank hears those, and ends the child with a signal of its own.
The child is a new interpreter and not a fork, which some MPI networks forbid.
"""

from __future__ import annotations

import os
import pickle
import select
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Final, Generic, Self, TypeVar

from mpi_discsp.runtime.control.signals import STOP_SIGNALS
from mpi_discsp.sigterm import deferred

Job = TypeVar("Job")
Result = TypeVar("Result")

_END: Final = signal.SIGUSR2
_TICK_MILLISECONDS: Final = 2  # Another rank may wait this long for its next job.
# Whatever kills a whole job may reach the child first, and that is no crash of the job in hand.
_DOUBT_SECONDS = 0.5
_START: Final = (
    f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import _serve; "
    "_serve(int(sys.argv[1]))"
)


class Worker(Generic[Job, Result]):
    """The rank's side. The child starts with the first job, and again after it has ended.

    `work` is pickled for each new child. `crashed` turns the reason for a crash into a result.
    """

    def __init__(self, work: Callable[[Job], Result], crashed: Callable[[str], Result]) -> None:
        self._work, self._crashed = work, crashed
        self._child: _Child | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self._dismiss()

    def __call__(self, job: Job, attend: Callable[[], bool]) -> Result | None:
        """Return the result, or None if `attend`, called every few milliseconds, returns False."""
        if self._child is None or not self._child.is_alive():
            self._dismiss()
            self._child = _Child()
            self._child.send(self._work)
        self._child.send(job)
        if not self._child.await_answer(attend):
            self._dismiss()
            return None
        try:
            result: Result = pickle.load(self._child.answers)
        except (EOFError, OSError, pickle.UnpicklingError):
            return self._after_crash(self._child.process.wait(), attend)
        return result

    def _after_crash(self, status: int, attend: Callable[[], bool]) -> Result | None:
        self._dismiss()
        certain = time.monotonic() + _DOUBT_SECONDS
        while attend():
            if time.monotonic() >= certain:
                return self._crashed(_reason(status))
            time.sleep(_TICK_MILLISECONDS / 1000)
        return None

    def _dismiss(self) -> None:
        child, self._child = self._child, None
        if child is not None:
            child.end()


class _Child:
    """The process, and the socket over which it takes jobs and gives one answer to each."""

    def __init__(self) -> None:
        self._socket, theirs = socket.socketpair()
        command = [sys.executable, "-c", _START, str(theirs.fileno()), *map(str, sys.path)]
        with theirs, deferred(*STOP_SIGNALS):  # The child inherits the mask, and keeps it.
            self.process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, pass_fds=[theirs.fileno()]
            )
        self.answers = self._socket.makefile("rb")
        self._poller = select.poll()
        self._poller.register(self._socket, select.POLLIN)

    def is_alive(self) -> bool:
        return self.process.poll() is None

    def send(self, value: object) -> None:
        with suppress(ConnectionError):  # The missing answer will tell that the child has ended.
            self._socket.sendall(pickle.dumps(value))

    def await_answer(self, attend: Callable[[], bool]) -> bool:
        """Wait until the child answers or ends. Return False if `attend` does so first."""
        while not self._poller.poll(_TICK_MILLISECONDS):
            if not attend():
                return False
        return True

    def end(self) -> None:
        self.process.send_signal(_END)
        self.answers.close()
        self._socket.close()
        self.process.wait()


def _reason(status: int) -> str:
    if status >= 0:
        return f"the run's process ended with exit status {status}"
    hint = ", perhaps for lack of memory" if -status == signal.SIGKILL else ""
    return f"the run's process was ended by signal {-status} ({signal.strsignal(-status)}){hint}"


def finished_first() -> AbstractContextManager[None]:
    """In a job, mark a step that must not be left half done when the job is given up."""
    return deferred(_END)


def _serve(descriptor: int) -> None:
    """Do the rank's jobs. This runs in the child."""
    signal.signal(_END, signal.SIG_DFL)  # A launcher may have left it ignored or blocked.
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [_END])
    with suppress(OSError):  # When memory runs out, Linux should pick this process and no rank.
        Path("/proc/self/oom_score_adj").write_text("1000")
    with socket.socket(fileno=descriptor) as rank, suppress(EOFError, ConnectionError):
        jobs = rank.makefile("rb")
        # A thread that could take the signal would defeat `finished_first`, and loading the work
        # imports libraries that may start some.
        with deferred(_END):
            threading.Thread(target=_end_with_rank, args=[descriptor], daemon=True).start()
            work = pickle.load(jobs)
        while True:
            rank.sendall(pickle.dumps(work(pickle.load(jobs))))


def _end_with_rank(descriptor: int) -> None:
    """A rank that is killed cannot end its child, but its socket closes."""
    poller = select.poll()
    poller.register(descriptor, select.POLLHUP)
    poller.poll()
    os.kill(os.getpid(), _END)
