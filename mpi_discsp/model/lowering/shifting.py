"""Brings the values of a share within the range of the kernels, by subtracting `Domain.offset`.

Variables and constraints keep their numbers and scopes. Only domains, parameters and, where a kind
cannot be translated, kinds change.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from mpi_discsp.model.arrays import BoolArray, IntArray, row_of_items
from mpi_discsp.model.builder import ColumnBuilder
from mpi_discsp.model.constraints import Constraint, Kind
from mpi_discsp.model.constraints.base import shifted
from mpi_discsp.model.expressions.tree import Call, Expr, Var
from mpi_discsp.model.pacing import OBJECT, announce
from mpi_discsp.model.problem import ConstraintColumns, united_domains
from mpi_discsp.model.view import Share


def value_offsets(share: Share, variables: IntArray) -> IntArray:
    """Return what lowering subtracts from the values of some variables of a source share."""
    offsets = np.array([domain.offset for domain in share.domains], np.int64)
    return np.take(offsets, share.domain_of[variables])


def shifted_share(share: Share) -> Share:
    """Shift a share of primitive constraints. If all its values fit, it is returned as it is."""
    if not any(domain.offset for domain in share.domains):
        return share
    domains, (places,) = united_domains([domain.shifted() for domain in share.domains])
    return replace(
        share,
        domains=domains,
        domain_of=places[share.domain_of],
        constraints=_translated(share.constraints, value_offsets(share, share.constraints.scopes)),
        source_ids=share.constraint_ids if share.source_ids is None else share.source_ids,
    )


def _translated(columns: ConstraintColumns, offsets: IntArray) -> ConstraintColumns:
    """`offsets` runs parallel to the scopes. A shared row is translated once for equal offsets."""
    changed = np.flatnonzero(_is_affected(columns, offsets))
    models, model_of, chosen = ColumnBuilder(), dict[tuple[int, int, bytes], int](), []
    for index in changed.tolist():
        announce(2 * OBJECT)
        own = offsets[columns.scope_offsets[index] : columns.scope_offsets[index + 1]]
        key = int(columns.kinds[index]), int(columns.parameter_row[index]), own.tobytes()
        if key not in model_of:
            model_of[key] = len(models)
            by_variable = dict(zip(columns.scope(index).tolist(), own.tolist(), strict=True))
            _append_translated(models, columns[index], by_variable)
        chosen.append(model_of[key])
    both = columns.followed_by(models.build())
    taken = np.arange(len(columns))
    taken[changed] = len(columns) + np.array(chosen, np.int64)
    return replace(both.take(taken), scopes=columns.scopes)


def _is_affected(columns: ConstraintColumns, offsets: IntArray) -> BoolArray:
    """The binary kinds come in millions, and do not notice an offset that both variables have."""
    affected = np.zeros(len(columns), np.bool_)
    affected[row_of_items(columns.scope_offsets)[offsets != 0]] = True
    binary = np.flatnonzero(columns.kinds <= Kind.DISJUNCTION)
    first = columns.scope_offsets[binary]
    affected[binary] = offsets[first] != offsets[first + 1]
    return affected


def _append_translated(
    columns: ColumnBuilder, constraint: Constraint, offsets: Mapping[int, int]
) -> None:
    """`offsets` has the stored scope, which may have more variables than an expression mentions."""
    if (translated := constraint.translated(list(offsets.values()))) is not None:
        columns.append(translated)
        return
    expr = _substituted(constraint.as_expression(), offsets)
    columns.append_expression(expr, list(offsets))


def _substituted(expr: Expr, offsets: Mapping[int, int]) -> Expr:
    """Every part takes the values that it took before, so it stays within the source's limits."""
    announce(OBJECT)
    if isinstance(expr, Call):
        return Call(expr.op, tuple(_substituted(operand, offsets) for operand in expr.operands))
    return shifted(expr.index, offsets[expr.index]) if isinstance(expr, Var) else expr
