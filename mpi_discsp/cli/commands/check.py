"""Verify an assignment against a problem, with code that shares nothing with the solver. The exit
status is 0 for a solution, and 1 with a list of what is wrong for anything else."""

from __future__ import annotations

import argparse
from collections.abc import Callable

import numpy as np

from mpi_discsp.cli.problem_arguments import add_problem_arguments, read_from
from mpi_discsp.cli.terminal import note
from mpi_discsp.errors import InputError
from mpi_discsp.formats.assignment import Assignment, read_assignment
from mpi_discsp.formats.source import STANDARD_INPUT
from mpi_discsp.model.arrays import IntArray, row_of_items
from mpi_discsp.model.check import outside_domains, violated
from mpi_discsp.model.objective.objective import cost_of
from mpi_discsp.model.problem import Problem
from mpi_discsp.results.text.phrases import counted, plain

_MOST_LINES = 20  # So many faults of each sort are listed.
_MOST_VALUES = 8  # So many values are shown with a violated constraint.


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    parser.add_argument(
        "solution",
        metavar="SOLUTION",
        help='a run file, the output of --json or --solution-output, or JSON such as {"x": 1}',
    )
    parser.add_argument(
        "--all", action="store_true", help=f"list every fault, not {_MOST_LINES} of each sort"
    )


def run(arguments: argparse.Namespace) -> int:
    if arguments.solution == STANDARD_INPUT and STANDARD_INPUT in arguments.problem:
        raise InputError("both files are to come from standard input", "Name one of them")
    problem = read_from(arguments)
    for text in problem.notes:
        note(text)
    assignment = read_assignment(arguments.solution)
    if assignment.status not in ("", "satisfiable"):
        if not assignment.names:
            print(plain(f"not a solution: the run ended as {assignment.status}, with no values"))
            return 1
        note(f"the run ended as {assignment.status}, so these are only its last values")
    faults = _faults(problem, assignment)
    for indices, describe in faults:
        most = len(indices) if arguments.all else _MOST_LINES
        for index in indices[:most].tolist():
            print(plain(describe(index)))
        if len(indices) > most:
            print(f"... and {len(indices) - most:,} more; --all lists them")
    if total := sum(len(indices) for indices, _ in faults):
        print(f"not a solution: {counted(total, 'fault')}")
        return 1
    sizes = counted(problem.size, "variable"), counted(len(problem.constraints), "constraint")
    if (objective := problem.objective) is None:
        print("valid solution: {}, {}".format(*sizes))
        return 0
    cost = cost_of(problem, assignment.values(problem, assignment.places(problem)))
    value = f"{objective.name} = {objective.shown(cost)}"
    if objective.most is not None and cost > objective.most:
        print(plain(f"not a solution: {value}, which reaches the maximal cost"))
        return 1
    print(plain("valid solution: {}, {}; {}".format(*sizes, value)))
    return 0


def _faults(problem: Problem, given: Assignment) -> list[tuple[IntArray, Callable[[int], str]]]:
    """Return, for each sort of fault, the indices of what has it and how to say so."""
    places = given.places(problem)
    values = given.values(problem, places)
    wrong = outside_domains(problem.domains, problem.domain_of, values)
    unknown = np.ones(len(given.names), np.bool_)
    unknown[places[places >= 0]] = False

    def outside(variable: int) -> str:
        label = given.labels[places[variable]]
        text = "a list or an object" if isinstance(label, list | dict) else repr(label)[:80]
        return f"outside its domain: {problem.name(variable)} = {text}"

    return [
        (np.flatnonzero(unknown), lambda place: f"not in the problem: {given.names[place]}"),
        (wrong[places[wrong] < 0], lambda variable: f"has no value: {problem.name(variable)}"),
        (wrong[places[wrong] >= 0], outside),
        (_violated(problem, values, wrong), lambda index: _violation(problem, values, index)),
    ]


def _violated(problem: Problem, values: IntArray, wrong: IntArray) -> IntArray:
    """Return the violated constraints among those whose variables all have proper values."""
    columns = problem.constraints
    if not len(wrong):
        return violated(columns, values)
    judged = np.ones(len(columns), np.bool_)
    judged[row_of_items(columns.scope_offsets)[np.isin(columns.scopes, wrong)]] = False
    chosen = np.flatnonzero(judged)
    return chosen[violated(columns.take(chosen), values)]


def _violation(problem: Problem, values: IntArray, index: int) -> str:
    scope = problem.constraints.scope(index).tolist()
    texts = [
        f"{problem.name(x)} = {problem.value_text(x, int(values[x]))}" for x in scope[:_MOST_VALUES]
    ]
    shown = ", ".join(texts + (["..."] if len(scope) > _MOST_VALUES else []))
    return f"violated: {problem.constraint_name(index)[:300]}" + (f" ({shown})" if scope else "")
