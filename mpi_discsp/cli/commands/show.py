"""Summarise a run file on one screen: the verdict, where the time and the messages went, the load
per agent, the heaviest constraints and the core."""

from __future__ import annotations

import argparse
import shlex
import sys
from itertools import chain

from mpi_discsp.cli import summary
from mpi_discsp.cli.destinations import SolutionFile
from mpi_discsp.errors import InputError
from mpi_discsp.results.run_file.run import Run, load_run, outcome_of
from mpi_discsp.results.text import changes, digest, wording
from mpi_discsp.results.text.phrases import plain, shortened

_EVERYTHING = 2**31


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("run", metavar="RUN.h5", help="a file that solve wrote")
    parser.add_argument("--solution-output", metavar="FILE", help="write it as .csv or .json")
    parser.add_argument("--force", action="store_true", help="replace that file if it exists")
    style = parser.add_mutually_exclusive_group()
    style.add_argument("--all", action="store_true", help="every value, agent and core, uncut")
    style.add_argument("--json", action="store_true", help="the object that solve --json prints")


def run(arguments: argparse.Namespace) -> int:
    with load_run(arguments.run) as loaded:
        if arguments.solution_output:
            file = SolutionFile(arguments.solution_output, arguments.force, [arguments.run])
            if not file.write(loaded.problem, outcome_of(loaded)):
                raise InputError("the run has no solution to write", "Leave out --solution-output")
        if arguments.json:
            from mpi_discsp.results.text.answer import json_text, summary_json

            seconds = {"read": loaded.seconds["read"]}
            facts = summary_json(loaded.problem, outcome_of(loaded), seconds, loaded.path)
            sys.stdout.writelines(chain(json_text(facts), "\n"))
        else:
            print("\n".join(_screen(loaded, arguments.all)))
    return 0


def _screen(loaded: Run, uncut: bool) -> list[str]:
    problem, outcome = loaded.problem, outcome_of(loaded)

    def most(items: int) -> int:
        return _EVERYTHING if uncut else items

    passages = []
    if outcome.has_assignment and problem.size and (uncut or not len(outcome.violated)):
        passages.append(wording.assignment(problem, outcome, most(5), most(5)))
    passages += changes.passages(problem, outcome, most(5))
    passages += wording.shortfalls(problem, outcome, most(2))
    passages += wording.causes(problem, outcome, most(1), most(6 if outcome.cores else 3))
    grids = (
        digest.phases(outcome, loaded.seconds["read"]),
        digest.agents(problem, outcome, most(5)),
        digest.copies(outcome, most(5)),
        digest.weights(problem, outcome, 20 if uncut else 5),
    )
    lines = [summary.verdict_line(problem, outcome), *summary.count_lines(problem, outcome)]
    for block in (*map(summary.passage_lines, passages), *map(_grid_lines, grids)):
        if block:
            lines += ["", *block]
    origin = loaded.provenance
    job = f", SLURM job {origin.slurm_job_id}" if origin.slurm_job_id else ""
    closing = [f"Run on {origin.host} at {origin.date}{job}", digest.command_as_given(loaded)]
    if loaded.resumable and problem.part:
        closing.append("Continue it with `mpi-discsp resume --own`, each rank with its own file")
    elif loaded.resumable:
        closing.append(f"Continue it with: mpi-discsp resume {shlex.quote(loaded.path)}")
    return [*lines, "", *map(plain, filter(None, closing))]


def _grid_lines(grid: digest.Grid) -> list[str]:
    if not grid.rows:
        return []
    rows = [(shortened(plain(row[0]), 60), *row[1:]) for row in (grid.header, *grid.rows)]
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = [
        "".join([name.ljust(first), *map(str.rjust, cells, (w + 3 for w in others))]).rstrip()
        for name, *cells in rows
    ]
    return lines + ([grid.remark] if grid.remark else [])
