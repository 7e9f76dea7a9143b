"""Checks an assignment against a problem. It shares no code with the agents."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mpi_discsp.model.arrays import BoolArray, IntArray
from mpi_discsp.model.blocks import blocks_of
from mpi_discsp.model.constraints import Kind
from mpi_discsp.model.domain import Domain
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
    """Return the constraints that do not hold, in ascending order."""
    found = [np.empty(0, np.int64)]
    plain = np.ascontiguousarray(values, values.dtype.char).data  # gives ints
    for start, block in blocks_of(constraints):
        simple = block.kinds <= Kind.DISJUNCTION
        wrong = np.zeros(len(block), np.bool_)
        wrong[simple] = ~_binary_hold(block, np.flatnonzero(simple), values)
        for index in np.flatnonzero(~simple).tolist():
            wrong[index] = not block[index].holds(plain)
        found.append(start + np.flatnonzero(wrong))
    return np.concatenate(found)


def _binary_hold(constraints: ConstraintColumns, chosen: IntArray, values: IntArray) -> BoolArray:
    """`holds` for many not-equals, differences and disjunctions at once."""
    first = constraints.scope_offsets[chosen]
    rise = (
        values[constraints.scopes[first + 1]].astype(np.int64) - values[constraints.scopes[first]]
    )
    rows = constraints.parameter_row[chosen]
    forward = constraints.parameters[constraints.parameter_offsets[rows]]
    backward = constraints.parameters[constraints.parameter_offsets[rows + 1] - 1]
    kinds = constraints.kinds[chosen]
    ordered = (rise >= forward) | ((kinds == Kind.DISJUNCTION) & (-rise >= backward))
    return np.asarray(np.where(kinds == Kind.NOT_EQUAL, rise != forward, ordered), np.bool_)
