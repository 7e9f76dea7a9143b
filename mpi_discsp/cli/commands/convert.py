"""Rewrite a problem in another format, with the same solutions and, where the format has room
for them, the same owners and names."""

from __future__ import annotations

import argparse

from mpi_discsp.cli.problem_arguments import (
    add_owner_arguments,
    add_problem_arguments,
    check_owner_arguments,
    read_with_owners,
)
from mpi_discsp.cli.terminal import note
from mpi_discsp.files import check_writable
from mpi_discsp.formats.writing import STANDARD_OUTPUT, WRITABLE, output_format, write_problem
from mpi_discsp.model.names import Numbered
from mpi_discsp.model.problem import Problem


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    parser.add_argument(
        "-o", "--output", required=True, metavar="OUT", help="the new file; - for standard output"
    )
    parser.add_argument(
        "--to", metavar="FORMAT", help=f"one of {', '.join(WRITABLE)} (default: by extension)"
    )
    parser.add_argument("--force", action="store_true", help="replace an existing file")
    add_owner_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    format = output_format(arguments.output, arguments.to)
    check_owner_arguments(arguments)
    if arguments.output != STANDARD_OUTPUT:
        check_writable(arguments.output, arguments.force)
    problem = read_with_owners(arguments)
    for text in write_problem(problem, arguments.output, format, arguments.force):
        note(text)
    if format == "col":
        _note_losses(problem)
    return 0


def _note_losses(problem: Problem) -> None:
    if problem.owner is not None:
        note("a DIMACS graph has no room for the owners")
    if list(problem.variable_names) != list(Numbered("v", 1, problem.size)):
        note("a DIMACS graph has no room for names: the variables are now v1, v2, ... in order")
