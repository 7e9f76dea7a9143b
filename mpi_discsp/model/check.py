"""Checks an assignment against a problem. It shares no code with the agents."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mpi_discsp.model.arrays import BoolArray, IntArray, take_rows
from mpi_discsp.model.blocks import blocks_of
from mpi_discsp.model.constraints import Kind, Table
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Op
from mpi_discsp.model.problem import ConstraintColumns, value_type


def outside_domains(domains: Sequence[Domain], domain_of: IntArray, values: IntArray) -> IntArray:
    """Return the variables whose value is not in their domain."""
    low = np.array([domain.low for domain in domains], value_type(domains))[domain_of]
    high = np.array([domain.high for domain in domains], low.dtype)[domain_of]
    wrong = (values < low) | (values > high)
    gapped = np.array([len(domain.intervals) > 1 for domain in domains], np.bool_)
    for variable in np.flatnonzero(gapped[domain_of]):
        wrong[variable] = int(values[variable]) not in domains[domain_of[variable]]
    return np.flatnonzero(wrong)


def violated(constraints: ConstraintColumns, values: IntArray) -> IntArray:
    """Return the constraints that do not hold, in ascending order, for values in the domains."""
    found = [np.empty(0, np.int64)]
    plain = np.ascontiguousarray(values, values.dtype.char).data  # It gives Python's integers.
    for start, block in blocks_of(constraints):
        wrong, left = np.zeros(len(block), np.bool_), np.ones(len(block), np.bool_)
        for hold, marked in (
            (_binary_hold, block.kinds <= Kind.DISJUNCTION),
            (_clauses_hold, block.kinds == Kind.CLAUSE),
            (_sums_hold, block.kinds == Kind.LINEAR),
            (_tables_hold, block.kinds == Kind.TABLE),
        ):
            if marked.any():
                wrong[marked], left[marked] = ~hold(block, np.flatnonzero(marked), values), False
        for index in np.flatnonzero(left).tolist():
            wrong[index] = not block[index].holds(plain)
        found.append(start + np.flatnonzero(wrong))
    return np.concatenate(found)


def _binary_hold(constraints: ConstraintColumns, chosen: IntArray, values: IntArray) -> BoolArray:
    """Say for many not-equals, differences and disjunctions at once whether they hold."""
    first = constraints.scope_offsets[chosen]
    x, y = constraints.scopes[first], constraints.scopes[first + 1]
    rise = values[y].astype(np.int64) - values[x]
    rows = constraints.parameter_row[chosen]
    forward = constraints.parameters[constraints.parameter_offsets[rows]]
    backward = constraints.parameters[constraints.parameter_offsets[rows + 1] - 1]
    kinds = constraints.kinds[chosen]
    ordered = (rise >= forward) | ((kinds == Kind.DISJUNCTION) & (-rise >= backward))
    return np.asarray(np.where(kinds == Kind.NOT_EQUAL, rise != forward, ordered), np.bool_)


def _terms(
    constraints: ConstraintColumns, chosen: IntArray, values: IntArray, skipped: int
) -> tuple[IntArray, IntArray, IntArray]:
    """Return where each constraint's terms start, and the value and the parameter of each term.

    The constraints must have a parameter for each variable, after `skipped` other parameters.
    """
    offsets, variables = take_rows(constraints.scope_offsets, constraints.scopes, chosen)
    firsts = constraints.parameter_offsets[constraints.parameter_row[chosen]] + skipped
    places = np.repeat(firsts - offsets[:-1], np.diff(offsets)) + np.arange(len(variables))
    return offsets[:-1], values[variables], constraints.parameters[places]


def _clauses_hold(constraints: ConstraintColumns, chosen: IntArray, values: IntArray) -> BoolArray:
    starts, found, wanted = _terms(constraints, chosen, values, 0)
    return np.asarray(np.logical_or.reduceat(found == wanted, starts), np.bool_)


def _sums_hold(constraints: ConstraintColumns, chosen: IntArray, values: IntArray) -> BoolArray:
    """No partial sum is beyond MAX_INTERMEDIATE, so 64 bits hold them all."""
    starts, found, coefficients = _terms(constraints, chosen, values, 2)
    firsts = constraints.parameter_offsets[constraints.parameter_row[chosen]]
    relation, constant = constraints.parameters[firsts], constraints.parameters[firsts + 1]
    total = np.add.reduceat(found * coefficients, starts)
    equal_as_asked = (total == constant) == (relation == Op.EQ)
    return np.asarray(np.where(relation == Op.LE, total <= constant, equal_as_asked), np.bool_)


def _tables_hold(constraints: ConstraintColumns, chosen: IntArray, values: IntArray) -> BoolArray:
    """Constraints that share a table are looked up together. Empty ones may differ in width."""
    firsts = constraints.scope_offsets[chosen]
    widths = constraints.scope_offsets[chosen + 1] - firsts
    tables = constraints.parameter_row[chosen].astype(np.int64) << 32 | widths
    order, hold = np.argsort(tables), np.empty(len(chosen), np.bool_)
    for users in np.split(order, np.flatnonzero(np.diff(tables[order])) + 1):
        table = constraints[int(chosen[users[0]])]
        assert isinstance(table, Table)
        scopes = constraints.scopes[firsts[users, None] + np.arange(len(table.scope))]
        hold[users] = table.admits(values[scopes])
    return hold
