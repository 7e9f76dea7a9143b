"""Run problems x option sets x seeds on all ranks, and write one table. Started again, it does
only the runs that are missing.
"""

from __future__ import annotations

import argparse
import os
from pathlib import Path

from mpi_discsp.cli.main import STOPPED
from mpi_discsp.cli.terminal import note
from mpi_discsp.experiments.parts import Part
from mpi_discsp.experiments.spec import read_spec
from mpi_discsp.experiments.sweep import Launch, Tally, run_sweep
from mpi_discsp.results.sweep.reader import TABLE_NAME
from mpi_discsp.results.sweep.writer import CSV_NAME
from mpi_discsp.results.text.phrases import plain
from mpi_discsp.runtime.control.signals import stop_requests
from mpi_discsp.runtime.mpi.communicator import Communicator


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("spec", metavar="SPEC.toml", help="the problems, option sets and seeds")
    parser.add_argument(
        "-o",
        "--output",
        metavar="DIR",
        help="the sweep's folder (default: named after the specification, under outputs/)",
    )
    parser.add_argument(
        "--part",
        metavar="I/N",
        help="do only the Ith of N equal parts (default: this task's part of a SLURM job array)",
    )
    parser.add_argument("--retry-failed", action="store_true", help="repeat the runs that failed")
    parser.add_argument("--quiet", action="store_true", help="show no progress")


def run_on_all_ranks(arguments: argparse.Namespace, world: Communicator) -> int:
    folder = Path(arguments.output or Path("outputs", Path(arguments.spec).stem))
    with stop_requests() as stop:
        part = world.on_root(lambda: _part(arguments.part)) or Part()
        launch = Launch(
            folder, arguments.command_line, part, arguments.retry_failed, arguments.quiet
        )
        tally = run_sweep(lambda: read_spec(arguments.spec), launch, world, stop)
        if world.rank == 0:
            _summarise(tally, launch)
    return STOPPED if tally.stopped else 0


def _part(given: str | None) -> Part:
    return Part.of_array_task(os.environ) if given is None else Part.parse(given)


def _summarise(tally: Tally, launch: Launch) -> None:
    part = f" in part {launch.part.number} of {launch.part.count}" if launch.part.count > 1 else ""
    print(f"{tally.rows:,} of {tally.planned:,} runs done, {tally.made:,} of them now{part}")
    print(f"table: {plain(str(launch.folder / TABLE_NAME))} and {CSV_NAME}", flush=True)
    if tally.failed:
        note(f"failed runs: {tally.failed:,}; --retry-failed repeats them")
        note(f"the first to fail: {tally.first_failure}")
    if tally.left_out:
        note(
            f"earlier runs left out of the table: {tally.left_out:,}; they were made with other "
            "options or problems, or by another release, and stay in the journal"
        )
    if tally.lone_agents:
        note(f"runs with one agent, so no messages: {tally.lone_agents:,}; set agents in [options]")
    if tally.stopped:
        note("stopped by a signal; the same command does the rest")
