"""The arguments that say which problem a command works on."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from mpi_discsp.agent.options import CHOICES
from mpi_discsp.cli.terminal import note
from mpi_discsp.errors import InputError
from mpi_discsp.formats.detection import FORMATS
from mpi_discsp.model.limits import MAX_AGENTS

if TYPE_CHECKING:
    from mpi_discsp.model.problem import Problem


def add_problem_arguments(parser: argparse.ArgumentParser, or_own: bool = False) -> None:
    group = parser.add_argument_group("the problem")
    group.add_argument(
        "problem",
        nargs="*" if or_own else "+",
        metavar="PROBLEM",
        help="a file, perhaps compressed; - for standard input; or several pyDCOP files",
    )
    if or_own:
        help = "in place of PROBLEM: this rank's own part; {rank} in it, and in -o, is its number"
        group.add_argument("--own", metavar="FILE", help=help)
    group.add_argument(
        "--format", help=f"one of {', '.join(FORMATS)} (default: recognised by content)"
    )
    group.add_argument("--colors", "--colours", type=int, metavar="K", help="colours for a graph")
    group.add_argument(
        "--deadline", type=int, metavar="T", help="the time by which every task ends"
    )
    group.add_argument(
        "--capacity",
        action="append",
        metavar="NAME=N",
        help="how much a task list has of a resource (default 1); it may be repeated",
    )
    group.add_argument(
        "--minimize", "--minimise", metavar="WHAT", help="makespan, colors, cost, or an expression"
    )
    group.add_argument("--maximize", "--maximise", metavar="EXPRESSION", help="make this large")
    group.add_argument(
        "--distribution", metavar="FILE", help="a pyDCOP distribution file that gives the owners"
    )


def read_from(arguments: argparse.Namespace, in_blocks: bool = False) -> Problem:
    """Return the problem that the arguments name. The caller shows its notes."""
    from mpi_discsp.formats.reading import read_problem
    from mpi_discsp.formats.request import capacities_of

    return read_problem(
        arguments.problem,
        format=arguments.format,
        colors=arguments.colors,
        deadline=arguments.deadline,
        distribution=arguments.distribution,
        minimize=arguments.minimize,
        maximize=arguments.maximize,
        capacity=capacities_of(arguments.capacity or ()),
        in_blocks=in_blocks,
    )


def add_owner_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--agents", type=int, metavar="N", help="share the variables among N agents"
    )
    parser.add_argument(
        "--partition",
        choices=CHOICES["partition"],
        help="how to share them (default: graph)",
    )


def check_owner_arguments(arguments: argparse.Namespace) -> None:
    if arguments.agents is None and arguments.partition:
        raise InputError("--partition needs a number of agents", "Add --agents N")
    if arguments.agents is not None and not 1 <= arguments.agents <= MAX_AGENTS:
        raise InputError(f"--agents is {arguments.agents}", f"Give 1 to {MAX_AGENTS:,}")


def read_with_owners(arguments: argparse.Namespace) -> Problem:
    """Return the problem with its own owners or those of `--agents`, and show its notes."""
    problem = read_from(arguments)
    for text in problem.notes:
        note(text)
    if arguments.agents is not None and problem.owner is not None:
        note("--agents was ignored: the file names its owners")
    elif arguments.agents is not None:
        from mpi_discsp.model.partition.owners import with_owners

        problem = with_owners(problem, arguments.agents, arguments.partition or "graph")
    return problem
