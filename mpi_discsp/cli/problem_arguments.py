"""The arguments that say which problem a command works on."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from mpi_discsp.formats.detection import FORMATS

if TYPE_CHECKING:
    from mpi_discsp.model.problem import Problem


def add_problem_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the problem")
    group.add_argument(
        "problem",
        nargs="+",
        metavar="PROBLEM",
        help="a file, perhaps compressed; - for standard input; or several pyDCOP files",
    )
    group.add_argument(
        "--format", help=f"one of {', '.join(FORMATS)} (default: recognised by content)"
    )
    group.add_argument("--colors", "--colours", type=int, metavar="K", help="colours for a graph")
    group.add_argument(
        "--deadline", type=int, metavar="T", help="the time by which every task ends"
    )
    group.add_argument(
        "--minimize", "--minimise", metavar="WHAT", help="makespan, colors, cost, or an expression"
    )
    group.add_argument("--maximize", "--maximise", metavar="EXPRESSION", help="make this large")
    group.add_argument(
        "--distribution", metavar="FILE", help="a pyDCOP distribution file that gives the owners"
    )


def read_from(arguments: argparse.Namespace, in_blocks: bool = False) -> Problem:
    """The problem that the arguments name. The caller shows its notes."""
    from mpi_discsp.formats.reading import read_problem

    return read_problem(
        arguments.problem,
        format=arguments.format,
        colors=arguments.colors,
        deadline=arguments.deadline,
        distribution=arguments.distribution,
        minimize=arguments.minimize,
        maximize=arguments.maximize,
        in_blocks=in_blocks,
    )
