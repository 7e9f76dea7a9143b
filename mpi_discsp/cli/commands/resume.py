"""Continue a stopped run from its run file, on any number of ranks, with its counts kept. A limit
that the run has reached is lifted; the others hold unless new ones are given."""

from __future__ import annotations

import argparse
import time
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from mpi_discsp.agent.options import AUTO, DISBO_CYCLES, Options
from mpi_discsp.cli.running import add_output_arguments, carry_out
from mpi_discsp.cli.solve_arguments import number_or_auto
from mpi_discsp.errors import InputError
from mpi_discsp.files import same_file
from mpi_discsp.runtime.mpi.communicator import Communicator

if TYPE_CHECKING:
    from mpi_discsp.cli.job import Job
    from mpi_discsp.results.run_file.record import Record

_COUNTED_LIMITS = {"messages": "max_messages", "cycles": "cycles", "breakouts": "breakouts"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("run", metavar="RUN.h5", help="the file of a run that was stopped")
    group = parser.add_argument_group("new limits")
    group.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="stop after so many more seconds"
    )
    group.add_argument(
        "--max-messages", type=int, metavar="N", help="stop before N messages in all are exceeded"
    )
    for name in ("cycles", "breakouts"):
        group.add_argument(
            f"--{name}", type=int, metavar="N", help=f"for disbo: stop after N {name} in all"
        )
    parser.add_argument(
        "--copies",
        type=number_or_auto,
        metavar="N|auto",
        help="default: as before, or one per rank if the problem may be pooled",
    )
    add_output_arguments(parser, "RUN.h5 itself")


def run_on_all_ranks(arguments: argparse.Namespace, world: Communicator) -> int:
    return carry_out(lambda: _prepare(arguments, world.size), world)


def _prepare(arguments: argparse.Namespace, ranks: int) -> Job:
    from mpi_discsp.cli.destinations import RunFile
    from mpi_discsp.cli.job import Job
    from mpi_discsp.results.provenance import Provenance
    from mpi_discsp.results.run_file.checkpoint import read_checkpoint
    from mpi_discsp.results.run_file.run import load_run
    from mpi_discsp.runtime.set_up import follows_ranks

    started = time.perf_counter()
    with load_run(arguments.run) as run:
        earlier = run._record
    if arguments.output and not same_file(arguments.output, arguments.run):
        run_file = RunFile(arguments.output, arguments.force)
    else:
        run_file = RunFile.continued(arguments.run)
    problem, _, state, origin, losses = read_checkpoint(arguments.run)
    options, notes = _with_limits(arguments, earlier, run.messages)
    if arguments.copies is not None:
        options = replace(options, copies=arguments.copies)
    elif follows_ranks(problem, state):
        options = replace(options, copies=AUTO)
    provenance = Provenance(
        command=tuple(arguments.command_line),
        inputs=origin.inputs,
        input_hash=origin.input_hash,
        read_seconds=origin.read_seconds + time.perf_counter() - started,
        ranks=ranks,
    )
    job = Job(arguments, problem, options, provenance, run_file, [*losses, *notes])
    job.continue_from(earlier, state, run.owners_given)
    return job


def _with_limits(
    arguments: argparse.Namespace, earlier: Record, messages: int
) -> tuple[Options, list[str]]:
    """The options for this part of the run, and notes on the limits that were not asked for."""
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
    if options._resolved(1).cycles != options.cycles:  # the default would count from cycle 0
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
