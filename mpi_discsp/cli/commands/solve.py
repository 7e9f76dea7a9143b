"""Solve a problem, print a summary and write a run file. A limit or a signal stops the run so that
`resume` can continue it."""

from __future__ import annotations

import argparse
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING

from mpi_discsp.agent.options import Options
from mpi_discsp.cli.problem_arguments import add_problem_arguments, read_from
from mpi_discsp.cli.running import add_output_arguments, carry_out
from mpi_discsp.cli.solve_arguments import add_option_arguments, options_from
from mpi_discsp.errors import InputError
from mpi_discsp.runtime.mpi.communicator import Communicator

if TYPE_CHECKING:
    from mpi_discsp.cli.job import Job
    from mpi_discsp.model.problem import Problem


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser, or_own=True)
    parser.add_argument(
        "--start",
        metavar="FILE",
        help="an earlier solution to stay close to: a run file, JSON or CSV; it may be out of date",
    )
    add_option_arguments(parser)
    add_output_arguments(parser, "a new name under outputs/")


def run_on_all_ranks(arguments: argparse.Namespace, world: Communicator) -> int:
    if arguments.own:
        from mpi_discsp.cli.parts.starting import solve_parts

        return solve_parts(arguments, world)
    if not arguments.problem:
        raise InputError("no PROBLEM was given", "Name a file, or each rank's part with --own")
    options = options_from(arguments)
    return carry_out(lambda: _prepare(arguments, options, world.size), world)


def _prepare(arguments: argparse.Namespace, options: Options, ranks: int) -> Job:
    from mpi_discsp.cli.destinations import RunFile
    from mpi_discsp.cli.job import Job
    from mpi_discsp.results.provenance import Provenance, default_path

    inputs = [*arguments.problem, *filter(None, [arguments.distribution])]
    run_file = RunFile(arguments.output or default_path(inputs[0]), arguments.force, inputs)
    started = time.perf_counter()
    problem = read_from(arguments, in_blocks=True)
    if arguments.start:
        from mpi_discsp.formats.assignment import read_assignment, with_start

        problem = with_start(problem, read_assignment(arguments.start))
    seconds = time.perf_counter() - started
    agents = options._agents_for(ranks)
    if problem.owner is None and options.partition == "graph" and 1 < agents < problem.size:
        # Loading METIS is not solving, so it comes before that clock starts.
        import pymetis  # noqa: F401
    provenance = Provenance.of(arguments.command_line, inputs, seconds, ranks)
    notes = [*problem.notes, *_notes(arguments, problem, options, ranks)]
    return Job(arguments, problem, options, provenance, run_file, notes)


def _notes(
    arguments: argparse.Namespace, problem: Problem, options: Options, ranks: int
) -> Iterator[str]:
    for name in ("agents", "partition"):
        if problem.owner is not None and getattr(arguments, name) is not None:
            yield f"--{name} was ignored: the file names its owners"
    agents = options._agents_for(ranks) if problem.owner is None else len(problem.agent_names)
    could_copy = options.copies is None and options._allows_copies() and not options.solutions
    if could_copy and 0 < 2 * agents <= ranks:
        yield f"{ranks - agents:,} of {ranks:,} ranks have no agent; --copies auto would use them"
    if (cycles := options._resolved(1).cycles) != options.cycles:
        yield (
            f"breakout alone cannot prove that there is no solution, so it stops after {cycles:,} "
            "cycles; --cycles, --time-limit or --max-messages sets another limit"
        )
