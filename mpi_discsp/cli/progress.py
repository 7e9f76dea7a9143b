"""Tells on standard error how far a run has come, as rank 0's own agents see it.

Asking the other ranks would cost messages, so the figures are those that a team shares anyway.
"""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Sequence, Sized
from contextlib import suppress
from typing import Final

from mpi_discsp.agent.controller import PhaseController
from mpi_discsp.agent.core.codes import INFINITY
from mpi_discsp.cli.terminal import note
from mpi_discsp.results.text.phrases import counted
from mpi_discsp.results.text.score_wording import standing
from mpi_discsp.runtime.outcome import PHASES, Score

TICK_SECONDS: Final = 0.25
_FIRST_LOG_SECONDS, _LONGEST_LOG_SECONDS = 1.0, 300.0


class Progress:
    """One line that a terminal rewrites; in a log, timed lines that grow rarer.

    A log on a full disk is no reason to lose the run, so a failure to write is ignored.
    """

    def __init__(self, earlier_seconds: float = 0.0) -> None:
        self._started, self._earlier = time.monotonic(), earlier_seconds
        self._terminal = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._due = _FIRST_LOG_SECONDS
        self._on_screen = False
        self.score: Score | None = None
        self.solutions: Sized = ()

    def show(self, controllers: Sequence[PhaseController]) -> None:
        elapsed = time.monotonic() - self._started
        line = f"[{self._earlier + elapsed:7.1f} s] {_standing(controllers)}"
        if self.score and (facts := standing(self.score)):
            line = line.replace("] ", f"] {facts}; ", 1)
        if len(self.solutions):
            line = line.replace("] ", f"] {counted(len(self.solutions), 'solution')}; ", 1)
        with suppress(OSError):
            if self._terminal:
                width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
                self._on_screen = True
                print(f"\r\x1b[K{line[: width - 1]}", end="", file=sys.stderr, flush=True)
            elif elapsed >= self._due:
                self._due = elapsed + min(elapsed, _LONGEST_LOG_SECONDS)
                print(line, file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._on_screen:
            self._on_screen = False
            with suppress(OSError):
                print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    def note(self, text: str) -> None:
        self.clear()
        with suppress(OSError):
            note(text)


def _standing(controllers: Sequence[PhaseController]) -> str:
    controller = next((one for one in controllers if not one.finished), None)
    if controller is None:
        return "solving on the other ranks"
    breakout, facts = controller.breakout, []
    if searches := controller.context.searches.values():
        facts.append(counted(sum(search.conflicts for search in searches), "conflict"))
    if breakout.cycles:
        facts += [counted(breakout.cycles, "cycle"), counted(breakout.minima.breakouts, "breakout")]
    if breakout.fewest < INFINITY and not controller.solutions:
        facts.append(f"at best {breakout.fewest:,} violated")
    return f"{PHASES[controller.outbox.phase]}: {', '.join(facts) or 'starting'}"
