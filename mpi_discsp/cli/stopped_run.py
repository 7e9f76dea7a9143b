"""A run file that is to be resumed, and the limits under which it goes on."""

from __future__ import annotations

import argparse
import time
from dataclasses import replace
from typing import Any

from mpi_discsp.agent.options import DISBO_CYCLES, Options
from mpi_discsp.errors import InputError
from mpi_discsp.results.provenance import Provenance
from mpi_discsp.results.run_file.checkpoint import read_checkpoint
from mpi_discsp.results.run_file.record import Record
from mpi_discsp.results.run_file.run import load_run
from mpi_discsp.runtime.solution_store import SolutionStore, blocks_of_rows

_COUNTED_LIMITS = {"messages": "max_messages", "cycles": "cycles", "breakouts": "breakouts"}


class StoppedRun:
    def __init__(self, path: str, arguments: argparse.Namespace, ranks: int) -> None:
        started = time.perf_counter()
        with load_run(path) as run:
            self.path, self.record, self.owners_given = path, run._record, run.owners_given
        self.problem, _, self.state, origin, losses = read_checkpoint(path)
        self.options, notes = _with_limits(arguments, self.record, run.messages)
        self.notes = [*losses, *notes]
        self.provenance = Provenance(
            command=tuple(arguments.command_line),
            inputs=origin.inputs,
            input_hash=origin.input_hash,
            read_seconds=origin.read_seconds + time.perf_counter() - started,
            ranks=ranks,
        )

    def copy_solutions(self, store: SolutionStore) -> None:
        with load_run(self.path) as run:
            if run._record != self.record:
                raise InputError("another job has replaced the file", "Resume it again", self.path)
            if run._listed is not None:
                for rows in blocks_of_rows(run._listed):
                    store.append(rows)


def _with_limits(
    arguments: argparse.Namespace, earlier: Record, messages: int
) -> tuple[Options, list[str]]:
    """Return the options for this part of the run, and notes on limits that were not asked for."""
    options, notes = earlier.options, []
    if options.time_limit is not None and arguments.time_limit is None:
        left = options.time_limit - earlier.seconds["solve"]
        options = replace(options, time_limit=left if left > 0 else None)
        notes.append(f"{left:,.1f} s of the time limit are left" if left > 0 else _lifted("time"))
    reached = _COUNTED_LIMITS.get(earlier.stopped_by)
    if reached and getattr(arguments, reached) is None:
        lifted: dict[str, Any] = {reached: None}
        options = replace(options, **lifted)
        notes.append(_lifted(earlier.stopped_by.removesuffix("s")))
    least = {"time_limit": 0, "max_messages": messages}
    if options.algorithm == "disbo":
        least |= {"cycles": earlier.cycles + 1, "breakouts": earlier.breakouts + 1}
    for name in ("time_limit", "max_messages", "cycles", "breakouts"):
        if (limit := getattr(arguments, name)) is not None:
            options = replace(options, **{name: limit})
            _check_limit(name, limit, least.get(name))
    if options._resolved(1).cycles != options.cycles:  # The default would count from cycle 0.
        options = replace(options, cycles=earlier.cycles + DISBO_CYCLES)
        notes.append(f"with no other limit, breakout stops after {DISBO_CYCLES:,} more cycles")
    return options, notes


def _lifted(kind: str) -> str:
    return f"the {kind} limit that the run reached is lifted"


def _check_limit(name: str, limit: float, least: int | None) -> None:
    flag = f"--{name.replace('_', '-')}"
    if least is None:
        raise InputError(f"{flag} can be changed only for --algorithm disbo", "Leave it out")
    if limit < least:
        cause = f"the run is past {flag} {limit}, which counts from its first start"
        raise InputError(cause, f"Give {least} or more")
