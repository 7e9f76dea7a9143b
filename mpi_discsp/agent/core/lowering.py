"""Rewrites element constraints as expressions, which the kernels then take apart by structure."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mpi_discsp.model.constraints import Constraint, Element, Kind
from mpi_discsp.model.expressions.tree import Expr, Op, call, encode
from mpi_discsp.model.problem import ConstraintColumns


def lowered(columns: ConstraintColumns) -> ConstraintColumns:
    elements = np.flatnonzero(columns.kinds == Kind.ELEMENT).tolist()
    if not elements:
        return columns
    kinds, rows = columns.kinds.copy(), columns.parameter_row.copy()
    offsets, words = columns.parameter_offsets.tolist(), columns.parameters.tolist()
    for index in elements:
        place = {variable: i for i, variable in enumerate(columns.scope(index).tolist())}
        kinds[index], rows[index] = Kind.EXPRESSION, len(offsets) - 1
        words += encode(_implications(columns[index]), place)
        offsets.append(len(words))
    return replace(
        columns,
        kinds=kinds,
        parameter_row=rows,
        parameter_offsets=np.array(offsets, np.int64),
        parameters=np.array(words, np.int64),
    )


def _implications(element: Constraint) -> Expr:
    """Unlike a choice among the cases, this rules out an index as soon as its item differs."""
    assert isinstance(element, Element)
    index, first = element.index, element.first
    cases = (
        call(Op.OR, call(Op.NE, index, number), call(Op.EQ, item, element.value))
        for number, item in enumerate(element.items, first)
    )
    in_range = call(Op.GE, index, first), call(Op.LT, index, first + len(element.items))
    return call(Op.AND, *in_range, *cases)
