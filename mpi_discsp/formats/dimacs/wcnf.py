"""Weighted MaxSAT, with a `p wcnf` line or, as since 2022, with `h` before each hard clause."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from mpi_discsp.errors import InputError
from mpi_discsp.formats.dimacs import syntax
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.source import Source
from mpi_discsp.formats.words import CUT_SHORT, integer, located, shown
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import Clause, Constraint, Predicate
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.limits import MAX_VARIABLES
from mpi_discsp.model.names import Numbered
from mpi_discsp.model.objective.building import ObjectiveBuilder
from mpi_discsp.model.objective.objective import COST
from mpi_discsp.model.problem import Problem

_HEADER = "p wcnf VARIABLES CLAUSES TOP"
_MOST_UNUSED = 10**6  # So many more variables than the file has bytes may be numbered.


def read(source: Source, request: Request) -> Problem:
    lines = list(_lines(source.utf8))
    size, declared, top = None, None, math.inf
    if lines and lines[0][1][0].lower() == "p":
        line, words = lines.pop(0)
        with located(line):
            size, declared = syntax.header(words[:4], ("wcnf",), _HEADER)
            top = _weight(words[4]) if len(words) > 4 else top
    most = min(MAX_VARIABLES, len(source.utf8) + _MOST_UNUSED)
    if size is not None and size > most:
        cause = "the 'p' line counts far more variables than are used"
        raise InputError(cause, "Correct it", line=line)
    clauses = list(_clauses(lines, most if size is None else size))
    builder, boolean = ProblemBuilder(source.title), Domain.between(0, 1)
    if declared is not None:
        syntax.check_clause_count(declared, len(clauses), source.utf8, builder.notes)
    if size is None:
        size = max((abs(literal) for _, literals in clauses for literal in literals), default=0)
    for name in (names := Numbered("x", 1, size)):
        builder.variable(name, boolean)
    costs = ObjectiveBuilder(builder)
    costs.state(COST, False)
    for weight, literals in clauses:
        costs.penalty(_constraint(literals), math.inf if weight >= top else weight)
    return costs.attached(replace(builder.build(), variable_names=names))


def _lines(data: bytes) -> Iterator[tuple[int, list[str]]]:
    for line, text in enumerate(data.decode().split("\n"), 1):
        if (words := text.split()) and words[0][0] not in "cC#":
            yield line, words


def _clauses(lines: list[tuple[int, list[str]]], size: int) -> Iterator[tuple[float, list[int]]]:
    """A clause is its weight and its literals, up to a 0. It may take several lines."""
    weight, literals = None, list[int]()
    for line, words in lines:
        with located(line):
            if words[0].lower() == "p":
                raise syntax.second_header()
            for word in words:
                if weight is None:
                    weight = _weight(word)
                elif (literal := integer(word)) == 0:
                    yield weight, literals
                    weight, literals = None, []
                elif abs(literal) > size:
                    remedy = f"Number the variables from 1 to {size}, or correct any 'p' line"
                    raise InputError(f"there is no variable {abs(literal)}", remedy)
                else:
                    literals.append(literal)
    if weight is not None:
        raise InputError("the last clause does not end with 0", CUT_SHORT, line=lines[-1][0])


def _weight(word: str) -> float:
    if word.lower() == "h":
        return math.inf
    if not (word.isascii() and word.isdigit() and len(word) <= 20):
        raise InputError(
            f"{shown(word)} is not a weight", "Give a whole number, or h if it is hard"
        )
    return int(word)


def _constraint(literals: list[int]) -> Constraint:
    wanted = {abs(literal) - 1: int(literal > 0) for literal in literals}
    if not wanted:
        return Predicate(0)
    if len(wanted) < len(set(literals)):  # It has a literal and its negation.
        return Predicate(1)
    return Clause(tuple(wanted), tuple(wanted.values()))
