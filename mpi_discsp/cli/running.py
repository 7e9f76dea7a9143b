"""What `solve` and `resume` share: their flags, and the way from a job to an exit status.

Only rank 0 has the job. What the others need of it, they get from the runtime.
"""

from __future__ import annotations

import argparse
import math
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Final

from mpi_discsp.agent.options import Options
from mpi_discsp.cli.main import STOPPED
from mpi_discsp.cli.terminal import note
from mpi_discsp.runtime.control.signals import stop_requests
from mpi_discsp.runtime.mpi.communicator import Communicator

if TYPE_CHECKING:
    from mpi_discsp.cli.job import Job

CHECKPOINT_SECONDS: Final = 300


def add_output_arguments(parser: argparse.ArgumentParser, default_output: str) -> None:
    group = parser.add_argument_group("the output")
    group.add_argument(
        "-o", "--output", metavar="FILE.h5", help=f"the run file (default: {default_output})"
    )
    group.add_argument("--force", action="store_true", help="replace existing files")
    group.add_argument(
        "--core-output", metavar="FILE", help="write each unsolvable subproblem as a problem file"
    )
    group.add_argument(
        "--solution-output", metavar="FILE", help="write the solution as .csv or .json"
    )
    group.add_argument(
        "--checkpoint-every",
        type=_interval,
        default=CHECKPOINT_SECONDS,
        metavar="SECONDS",
        help=f"save the run this often (default {CHECKPOINT_SECONDS}); 0: only at the end",
    )
    style = group.add_mutually_exclusive_group()
    style.add_argument("--json", action="store_true", help="print one JSON object")
    style.add_argument(
        "--competition", action="store_true", help="print the XCSP3 competition's s and v lines"
    )
    group.add_argument("--quiet", action="store_true", help="show no progress")


def _interval(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not seconds >= 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds, 0 or more")
    return seconds or math.inf


def stopped_before_solving(world: Communicator) -> int:
    if world.rank == 0:
        note("a signal came before solving began, so nothing was written")
    return STOPPED


def carry_out(prepare: Callable[[], Job], world: Communicator) -> int:
    """Every rank calls this and gets the same exit status. Rank 0 alone calls `prepare`."""
    started = time.perf_counter()
    with stop_requests() as stop:
        from mpi_discsp.agent.assembly import import_learning_search
        from mpi_discsp.runtime.control.ranks import Watch
        from mpi_discsp.runtime.solving import SolverRun

        if world.size > 1:  # Otherwise the ranks would import one by one, as the token comes.
            import_learning_search()
        job = world.on_root(lambda: stop.abandonable(prepare))
        if world.broadcast(job is None):
            return stopped_before_solving(world)
        if job is None:
            SolverRun(None, Options(), world, Watch(lambda: stop.asked)).finish()
            return int(world.broadcast(None))
        run = SolverRun(
            job.problem, job.options, world, job.watch(lambda: stop.asked), job.take_state()
        )
        outcome = run.finish()
        assert outcome is not None
        return world.broadcast(job.conclude(outcome, started))
