"""Shorthands for building conditions."""

from __future__ import annotations

from collections.abc import Sequence

from mpi_discsp.model.expressions.folding import is_truth_value
from mpi_discsp.model.expressions.tree import Call, Expr, Op, call


def all_of(parts: Sequence[Expr]) -> Expr:
    return parts[0] if len(parts) == 1 and is_truth_value(parts[0]) else Call(Op.AND, tuple(parts))


def any_of(parts: Sequence[Expr]) -> Expr:
    return parts[0] if len(parts) == 1 and is_truth_value(parts[0]) else Call(Op.OR, tuple(parts))


def among(term: Expr, values: Sequence[Expr]) -> Expr:
    return any_of([call(Op.EQ, term, value) for value in values])


def weighted_sum(weights: Sequence[Expr], terms: Sequence[Expr]) -> Expr:
    pairs = zip(weights, terms, strict=True)
    return call(Op.ADD, *(x if w == 1 else call(Op.MUL, w, x) for w, x in pairs if w != 0))
