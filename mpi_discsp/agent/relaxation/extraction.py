"""The linear relaxation of what one solver has, with the bounds of its trail at level 0.

Its rows are the sums that the encoders met, the clauses, the differences, and for each value of an
all-different that one variable at most has it. *Domain rows* tie a variable's equality Booleans to
one another and to the variable. That is what makes a sum of `x == k` a cardinality constraint.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final, NamedTuple

import numpy as np

from mpi_discsp.agent.constraints.all_different import AllDifferentEncoder
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.encoder import Encoder
from mpi_discsp.agent.lcg.solver import Solver
from mpi_discsp.agent.relaxation.system import Rows, System, Terms
from mpi_discsp.model.arrays import IntArray, distinct, offsets_of, row_of_items, take_rows
from mpi_discsp.model.constraints import Kind

DOMAIN_ROW: Final = -1
# Beyond this, building or solving could not be done in short steps. It is half as much again with
# the domain rows.
MAX_TERMS: Final = 2**18


class _Batch(NamedTuple):
    """Some rows over the solver's variables."""

    constraints: IntArray
    limits: IntArray
    is_equation: IntArray
    lengths: IntArray
    variables: IntArray
    coefficients: IntArray


@dataclass(frozen=True, eq=False)
class Relaxation:
    system: System
    constraints: IntArray  # This is each row's constraint, or DOMAIN_ROW.
    variables: IntArray  # This is each column's variable in the solver.
    parents: IntArray  # A column belongs with this variable of the network.
    low_entries: IntArray  # These are the positions on the trail that set its bounds, or -1.
    high_entries: IntArray


def relaxation_of(solver: Solver) -> Relaxation | None:
    """Return None if it would be too large."""
    batches, size = [], 0
    for batch in _constraint_rows(solver):
        batches.append(batch)
        if (size := size + len(batch.variables)) > MAX_TERMS:
            return None
    mentioned = distinct(np.concatenate([batch.variables for batch in batches]))
    for batch in _domain_rows(solver, mentioned):
        batches.append(batch)
        if (size := size + len(batch.variables)) > MAX_TERMS + MAX_TERMS // 2:
            return None
    whole = _Batch(*(np.concatenate(part).astype(np.int64) for part in zip(*batches, strict=True)))
    variables, columns = np.unique(whole.variables, return_inverse=True)
    views = [lit.view_of(variable) for variable in variables.tolist()]
    lows, low_entries = _view_states(solver, views)
    negated_highs, high_entries = _view_states(solver, [lit.opposite(view) for view in views])
    terms = Terms(row_of_items(offsets_of(whole.lengths)), columns, whole.coefficients)
    rows = Rows(whole.limits, whole.is_equation == 1)
    system = System(rows, terms.where(whole.coefficients != 0), lows, -negated_highs)
    parents = np.array([_parent(solver, variable) for variable in variables.tolist()], np.int64)
    return Relaxation(system, whole.constraints, variables, parents, low_entries, high_entries)


def _view_states(solver: Solver, views: list[int]) -> IntArray:
    return np.array([solver.trail.view_state(view) for view in views], np.int64).reshape(-1, 2).T


def _parent(solver: Solver, variable: int) -> int:
    role, parent, _ = solver.variables.describe(variable)
    return solver.network.variable(parent, 0) if role == lit.AUXILIARY else parent


def _constraint_rows(solver: Solver) -> Iterator[_Batch]:
    """Every solver that has a constraint gives it the same rows, in the same order."""
    rows, columns = solver.rows, solver.network.view.share.constraints
    constraints, limits = rows.constraints.to_array(), rows.limits.to_array()
    lengths = np.diff(rows.ends.to_array(), prepend=0)
    terms = rows.variables.to_array(), rows.coefficients.to_array()
    yield _Batch(constraints, limits, rows.is_equation.to_array(), lengths, *terms)
    for kind in Kind.CLAUSE, Kind.DIFFERENCE:
        chosen = np.flatnonzero(columns.kinds == kind)
        offsets, scopes = take_rows(columns.scope_offsets, columns.scopes, chosen)
        pool = columns.parameter_offsets, columns.parameters
        _, parameters = take_rows(*pool, columns.parameter_row[chosen])
        if kind == Kind.CLAUSE:
            coefficients = 1 - 2 * parameters
            limits = np.diff(offsets_of(1 - parameters)[offsets]) - 1
        else:
            coefficients, limits = np.tile([1, -1], len(chosen)), -parameters
        yield _Batch(chosen, limits, 0 * chosen, np.diff(offsets), scopes + 1, coefficients)
    encoder = AllDifferentEncoder(Encoder(solver))
    for c in np.flatnonzero(columns.kinds == Kind.ALL_DIFFERENT).tolist():
        if encoder.is_listed(c):
            listed = [_equalities(solver, x) for x in columns.scope(c).tolist()]
            values, booleans = np.concatenate(listed, axis=1)
            _, lengths = np.unique(values, return_counts=True)
            ones, booleans = np.ones_like(lengths), booleans[np.argsort(values, kind="stable")]
            yield _Batch(c * ones, ones, 0 * ones, lengths, booleans, np.ones_like(booleans))


def _domain_rows(solver: Solver, mentioned: IntArray) -> Iterator[_Batch]:
    """A variable gets them if one of its Booleans is mentioned, or only its Booleans move."""
    integers, parents = set[int](), set[int]()
    for variable in mentioned.tolist():
        role, x, _ = solver.variables.describe(variable)
        if role == lit.INTEGER:
            integers.add(x)
        if role == lit.EQUALITY or (role == lit.INTEGER and not solver.variables.uses_bounds(x)):
            parents.add(x)
    for x in sorted(parents):
        values, booleans = _equalities(solver, x)
        yield _equation(booleans, np.ones_like(booleans), 1)
        if x in integers:
            integer = lit.variable_of(lit.integer_view(x))
            yield _equation(np.append(booleans, integer), np.append(values, -1), 0)


def _equation(variables: IntArray, coefficients: IntArray, limit: int) -> _Batch:
    constraints, limits, flags, lengths = np.array([[DOMAIN_ROW], [limit], [1], [len(variables)]])
    return _Batch(constraints, limits, flags, lengths, variables, coefficients)


def _equalities(solver: Solver, x: int) -> IntArray:
    """Return a row of a listed variable's values, and one of their Booleans."""
    share = solver.network.view.share
    values = list(share.domains[int(share.domain_of[x])])
    first = lit.variable(solver.variables.equality(x, 0))
    return np.array([values, range(first, first + len(values))], np.int64)
