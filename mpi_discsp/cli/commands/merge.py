"""Join the run files that the parties of one run wrote with --own. With every party's file, the
result is an ordinary run file; with fewer, it has their parts only."""

from __future__ import annotations

import argparse
from contextlib import ExitStack
from dataclasses import replace

from mpi_discsp.cli.destinations import RunFile
from mpi_discsp.cli.terminal import note
from mpi_discsp.results.provenance import Provenance
from mpi_discsp.results.run_file import sets
from mpi_discsp.results.run_file.merging import merged
from mpi_discsp.results.run_file.run import load_run
from mpi_discsp.results.run_file.writer import write_run
from mpi_discsp.results.text.phrases import listing


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("runs", nargs="+", metavar="RUN.h5", help="the parties' own run files")
    parser.add_argument("-o", "--output", required=True, metavar="FILE.h5", help="the new file")
    parser.add_argument("--force", action="store_true", help="replace an existing file")


def run(arguments: argparse.Namespace) -> int:
    output = RunFile(arguments.output, arguments.force, arguments.runs)
    files = [*map(sets.candidates, arguments.runs)]
    stamp = sets.common_stamp(files, arguments.runs)
    paths = [by_stamp[stamp] for by_stamp in files]
    with ExitStack() as stack:
        runs = [stack.enter_context(load_run(path)) for path in paths]
        problem, outcome = merged(runs, output.path.parent)
    inputs = Provenance.of(arguments.command_line, paths)
    origin = replace(runs[0].provenance, inputs=inputs.inputs, input_hash=inputs.input_hash)
    output.write(lambda path, force: write_run(path, problem, outcome, origin, force))
    if problem.part:
        holders = problem.part.holders
        absent = [name for agent, name in enumerate(problem.agent_names) if agent not in holders]
        note(f"the result is still a part: it lacks {listing(absent, len(absent), 10)}")
    if runs[0].resumable:
        note("the run is unfinished; only the parties' own files can be resumed")
    return 0
