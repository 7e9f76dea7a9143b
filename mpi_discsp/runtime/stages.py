"""Runs the stages of set-up in slices, between which all ranks agree whether to go on.

Slices are measured in announced work and not in seconds. So a small problem is never stopped
before solving begins, however busy the machine is.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from mpi_discsp.errors import InputError
from mpi_discsp.model.pacing import listening
from mpi_discsp.runtime.mpi.communicator import Communicator

T = TypeVar("T")

# These take about 0.2 s and 0.04 s.
FIRST_SLICE = 10**7
SLICE = 2 * 10**6


class StoppedError(Exception):
    """Every rank raises this at the same point of set-up."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


class _Standing(NamedTuple):
    is_busy: bool
    reason: str  # This is why the rank wants to stop, if it does.
    error: InputError | None


class _AbandonedError(Exception):
    """Leaves a stage's work, past any handler of InputError in there."""


class Stages:
    """`reason` says why this rank wants the run to stop, and is empty if it does not."""

    def __init__(self, world: Communicator, reason: Callable[[], str]) -> None:
        self.world, self._reason = world, reason
        self._left = FIRST_SLICE
        self._ending: Exception | None = None  # All ranks have agreed to raise this.

    def run(self, work: Callable[[], T]) -> T:
        """Every rank calls this, with work that takes part in a collective only after `meet`.

        All ranks return, or all raise StoppedError, or all raise the InputError that one has met.
        """
        try:
            with listening(self._spend):
                result = work()
        except InputError as error:
            self._agree(error=error)
        except _AbandonedError:
            pass
        while self._agree():
            pass
        if self._ending:
            raise self._ending
        return result

    def on_root(self, work: Callable[[], T]) -> T | None:
        """Run a stage whose work rank 0 does alone. Every rank calls this."""
        return self.run(lambda: None if self.world.rank else work())

    def meet(self) -> None:
        """Wait within a stage until all ranks have come as far, unless one has ended it."""
        while self._agree():
            pass
        if self._ending:
            raise _AbandonedError

    def _spend(self, work: int) -> None:
        self._left -= work
        if self._left < 0:
            self._left = SLICE
            if not self._agree(is_busy=True):
                raise _AbandonedError

    def _agree(self, is_busy: bool = False, error: InputError | None = None) -> bool:
        """Take part in one round of agreement, and say whether the stage goes on."""
        if self._ending:
            return False
        reason = self._reason() if is_busy or self.world.size > 1 else ""
        standings = self.world.gather(_Standing(is_busy, reason, error))
        goes_on, self._ending = self.world.broadcast(_decision(standings))
        return goes_on


def _decision(standings: list[_Standing]) -> tuple[bool, Exception | None]:
    """A stage that all have finished is never undone."""
    for standing in standings:
        if standing.error:
            return False, standing.error
    if not any(standing.is_busy for standing in standings):
        return False, None
    if reasons := {standing.reason for standing in standings} - {""}:
        return False, StoppedError("signal" if "signal" in reasons else reasons.pop())
    return True, None
