"""Continue a stopped run from its run file, on any number of ranks, with its counts kept. A limit
that the run has reached is lifted; the others hold unless new ones are given."""

from __future__ import annotations

import argparse
import os
from dataclasses import replace
from typing import TYPE_CHECKING

from mpi_discsp.agent.options import AUTO
from mpi_discsp.cli.running import add_output_arguments, carry_out
from mpi_discsp.cli.solve_arguments import number_or_auto
from mpi_discsp.files import same_file
from mpi_discsp.runtime.mpi.communicator import Communicator

if TYPE_CHECKING:
    from mpi_discsp.cli.job import Job


def add_arguments(parser: argparse.ArgumentParser) -> None:
    files = parser.add_mutually_exclusive_group(required=True)
    files.add_argument(
        "run", nargs="?", metavar="RUN.h5", help="the file of a run that was stopped"
    )
    files.add_argument(
        "--own", metavar="RUN.h5", help="this rank's own file; {rank} in it is the rank's number"
    )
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
    if arguments.own or world.broadcast(world.on_root(lambda: _is_of_a_part(arguments.run))):
        from mpi_discsp.cli.parts.starting import resume_parts

        return resume_parts(arguments, world)
    return carry_out(lambda: _prepare(arguments, world.size), world)


def _is_of_a_part(path: str) -> bool:
    from mpi_discsp.results.run_file.sets import candidates

    return any(candidates(path if os.path.exists(path) else path.replace("{rank}", "0")))


def _prepare(arguments: argparse.Namespace, ranks: int) -> Job:
    from mpi_discsp.cli.destinations import RunFile
    from mpi_discsp.cli.job import Job
    from mpi_discsp.cli.stopped_run import StoppedRun
    from mpi_discsp.runtime.set_up import follows_ranks

    if arguments.output and not same_file(arguments.output, arguments.run):
        run_file = RunFile(arguments.output, arguments.force)
    else:
        run_file = RunFile.continued(arguments.run)
    stopped = StoppedRun(arguments.run, arguments, ranks)
    options = stopped.options
    if arguments.copies is not None:
        options = replace(options, copies=arguments.copies)
    elif follows_ranks(stopped.problem, stopped.state):
        options = replace(options, copies=AUTO)
    job = Job(arguments, stopped.problem, options, stopped.provenance, run_file, stopped.notes)
    job.continue_from(stopped)
    return job
