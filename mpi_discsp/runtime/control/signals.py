"""Turns SIGINT, SIGTERM and SIGUSR1 into a request to stop, which a run heeds when it is safe."""

from __future__ import annotations

import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Final, TypeVar

T = TypeVar("T")

STOP_SIGNALS: Final = (signal.SIGINT, signal.SIGTERM, signal.SIGUSR1)
_ECHO_SECONDS: Final = 2.0  # A terminal and a launcher may each deliver the same Ctrl-C.


class Stop:
    """A signal handler. Only a second Ctrl-C insists: schedulers repeat their signals."""

    def __init__(self) -> None:
        self.asked = False
        self._asked_at = 0.0
        self._abandoning = False

    def __call__(self, number: int, _frame: object) -> None:
        if not self.asked:
            self.asked, self._asked_at = True, time.monotonic()
        insists = number == signal.SIGINT and time.monotonic() - self._asked_at > _ECHO_SECONDS
        if insists or self._abandoning:
            self._abandoning = False
            raise KeyboardInterrupt

    def abandonable(self, work: Callable[[], T]) -> T | None:
        """Do work that leaves nothing worth saving. Return None if a signal cuts it short."""
        try:
            try:
                self._abandoning = True
                return None if self.asked else work()
            finally:
                self._abandoning = False
        except BaseException:
            if self.asked:  # A library may have turned the interruption into an error of its own.
                return None
            raise


@contextmanager
def stop_requests(until_exit: bool = False) -> Iterator[Stop]:
    """While this lasts, the signals ask for a stop. An inner use shares the outer one's request.

    Python drops its handlers before MPI shuts down, so a late signal would change the exit status.
    With `until_exit`, the signals are ignored afterwards.
    """
    present = signal.getsignal(STOP_SIGNALS[0])
    stop = present if isinstance(present, Stop) else Stop()
    before = [signal.signal(number, stop) for number in STOP_SIGNALS]
    try:
        yield stop
    finally:
        for number, handler in zip(STOP_SIGNALS, before, strict=True):
            signal.signal(number, signal.SIG_IGN if until_exit else handler)
