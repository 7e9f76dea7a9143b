"""The group `/problem/objective`. Its terms are stored, and checked, as constraints are."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import fields, replace
from typing import Final

import numpy as np

from mpi_discsp.formats.hdf5.input import GroupReader, require
from mpi_discsp.formats.hdf5.output import GroupWriter
from mpi_discsp.formats.hdf5.validation import validate_constraints
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.builder import ColumnBuilder
from mpi_discsp.model.constraints import ANY, Constraint, Predicate, Table
from mpi_discsp.model.expressions.tree import Expr, magnitude
from mpi_discsp.model.limits import MAX_INTERMEDIATE
from mpi_discsp.model.objective.building import MAX_DECIMALS, checked
from mpi_discsp.model.objective.objective import MEASURES, Objective
from mpi_discsp.model.objective.terms import Amount, CostTable, Penalty, Term
from mpi_discsp.model.problem import ConstraintColumns, Problem

AMOUNT, TABLE, PENALTY, PEAK = range(4)
_FACTS: Final = [f.name for f in fields(Objective) if f.name not in ("terms", "peaks")]


def _rows(objective: Objective) -> Iterator[tuple[int, Constraint, int]]:
    """Yield a role, a constraint, and a weight or a default cost."""
    for term in objective.terms:
        match term:
            case Amount(expr):
                yield AMOUNT, Predicate(expr), 0
            case CostTable(scope, rows, _, default):
                yield TABLE, Table(scope, rows, True), default
            case Penalty(constraint, weight):
                yield PENALTY, constraint, weight
    yield from ((PEAK, Predicate(expr), 0) for expr in objective.peaks)


def stored(objective: Objective) -> tuple[str, dict[str, IntArray]]:
    """Return its single facts as JSON, and its arrays."""
    columns, roles, numbers = ColumnBuilder(), [], []
    for role, constraint, number in _rows(objective):
        columns.append(constraint)
        roles.append(role)
        numbers.append(number)
    costs = [term.costs for term in objective.terms if isinstance(term, CostTable)]
    return json.dumps({name: getattr(objective, name) for name in _FACTS}), {
        **vars(columns.build()),
        "roles": np.array(roles, np.int8),
        "numbers": np.array(numbers, np.int64),
        "costs": np.concatenate([np.empty(0, np.int64), *costs]),
    }


def write_objective(group: GroupWriter, objective: Objective) -> None:
    facts, arrays = stored(objective)
    group.texts("facts", [facts])
    for name, array in arrays.items():
        group.array(name, array)
    if any(term.name for term in objective.terms):
        group.texts("names", [term.name for term in objective.terms])


def with_objective(group: GroupReader, problem: Problem, columns: ConstraintColumns) -> Problem:
    """Return the problem with the group's objective, whose terms are the given columns."""
    validate_constraints(replace(problem, constraints=columns))
    roles = group.integers("roles", size=len(columns), below=PEAK + 1).tolist()
    numbers, costs = group.integers("numbers", size=len(roles)).tolist(), group.integers("costs")
    names = iter(group.texts("names") if "names" in group else ())
    terms, peaks, reach = list[Term](), list[Expr](), 0
    for role, constraint, number in zip(roles, columns, numbers, strict=True):
        if role == PENALTY:
            require(number > 0, "a soft constraint has no weight")
            terms.append(Penalty(constraint, number, next(names, "")))
        elif role == TABLE and isinstance(constraint, Table):
            rows = constraint.rows
            own, costs = costs[: len(rows)], costs[len(rows) :]
            are_plain = len(np.unique(rows, axis=0)) == len(own) == len(rows) and ANY not in rows
            require(are_plain, "a table of the objective does not have one cost for each row")
            terms.append(CostTable(constraint.scope, rows, own, number, next(names, "")))
            number = max(abs(number), int(own.max(initial=0)), -int(own.min(initial=0)))
        else:
            is_expression = role != TABLE and isinstance(constraint, Predicate)
            require(is_expression, "a term is of the wrong kind")
            expr = constraint.as_expression()
            number = magnitude(expr, lambda x: problem.domain(x).magnitude)
            if role == PEAK:
                peaks.append(expr)
            else:
                terms.append(Amount(expr, next(names, "")))
        reach += 0 if role == PEAK else number
    require(reach <= MAX_INTERMEDIATE, "its costs are too large")
    objective = replace(_facts(group), terms=tuple(terms), peaks=tuple(peaks))
    return checked(replace(problem, objective=objective))


def _facts(group: GroupReader) -> Objective:
    found = Objective(**json.loads(group.texts("facts", 1)[0]))
    numbers = found.sign, found.decimals, found.rounded, found.most or 0
    is_typed = isinstance(found.name, str) and all(type(number) is int for number in numbers)
    is_known = found.measure in ("", *MEASURES.values()) and found.sign in (1, -1)
    is_sound = is_typed and is_known and 0 <= found.decimals <= MAX_DECIMALS
    require(is_sound, "its objective is malformed")
    return found
