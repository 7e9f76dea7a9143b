"""How a rank waits: it yields its core, and sleeps only if others want that or the wait is long.

On a virtual machine, a core that has gone to sleep may take milliseconds to wake. That is long
enough for the rank that waits for it to fall asleep in turn, and so on at every exchange.
"""

from __future__ import annotations

import os
import resource
import time
from collections.abc import Callable
from typing import Final

# A poll takes about a microsecond, unless the core is given to another process.
POLLS_ON_SHARED_CORE: Final = 2000
_POLLS_ON_OWN_CORE: Final = 400_000
_SWITCHES_IF_SHARED: Final = 8  # The system's own tasks cause fewer during one wait.
_LONGEST_SLEEP: Final = 1e-3


class Waiter:
    """Call `pause` after each poll that finds nothing, and `reset` after any other."""

    def __init__(self, polls_on_shared_core: int = POLLS_ON_SHARED_CORE) -> None:
        self._patience = polls_on_shared_core
        self._polls = self._sleeps = self._switches_before = 0

    def reset(self) -> None:
        self._polls = self._sleeps = 0

    def pause(self) -> None:
        self._polls += 1
        if self._polls == 1 + self._patience // 2:
            self._switches_before = _switches()
        if self._polls <= self._patience or not (self._sleeps or self._should_sleep()):
            os.sched_yield()
        else:
            self._sleeps += 1
            time.sleep(_LONGEST_SLEEP * min(1, self._sleeps / self._patience))

    def _should_sleep(self) -> bool:
        is_shared = _switches() - self._switches_before >= _SWITCHES_IF_SHARED
        return is_shared or self._polls > _POLLS_ON_OWN_CORE


def wait_until(is_ready: Callable[[], object]) -> None:
    waiter = Waiter()
    while not is_ready():
        waiter.pause()


def _switches() -> int:
    """Count how often this process could have run, and another was given its core."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_nivcsw
