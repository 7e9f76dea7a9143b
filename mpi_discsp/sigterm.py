"""Holds signals back from code that they must not reach."""

from __future__ import annotations

import signal
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager


@contextmanager
def deferred(*numbers: signal.Signals) -> Iterator[None]:
    """The signals wait until this ends. Threads and processes started meanwhile never get them."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, numbers)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def sigterm_deferred() -> AbstractContextManager[None]:
    """Keep SIGTERM from METIS, whose handler jumps out of malloc and so can hang the process."""
    return deferred(signal.SIGTERM)
