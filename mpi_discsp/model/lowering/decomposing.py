"""Lowers a share of a problem, by decomposing what is not primitive and then shifting it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.builder import ColumnBuilder, regularised
from mpi_discsp.model.constraints import Constraint, Kind
from mpi_discsp.model.constraints.base import MAX_KINDS
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Expr, Var, decode, encode_all, variables_of
from mpi_discsp.model.lowering.numbering import Growth, Numbering
from mpi_discsp.model.lowering.shifting import shifted_share
from mpi_discsp.model.pacing import CONSTRAINT, announce
from mpi_discsp.model.problem import ConstraintColumns
from mpi_discsp.model.view import Share

_IS_COMPOUND = np.array([kind not in tuple(Kind) for kind in range(MAX_KINDS)])


def compound_constraints(columns: ConstraintColumns) -> IntArray:
    """Return the constraints whose kind is not primitive."""
    return np.flatnonzero(_IS_COMPOUND[columns.kinds])


class _Piece(NamedTuple):
    kind: int
    scope: tuple[int, ...]
    parameters: Sequence[int]


class _Shape(NamedTuple):
    """An encoded expression, and the domain at each place of its scope."""

    words: tuple[int, ...]
    domains: tuple[Domain, ...]


class Lowering:
    """Decomposes a share at once. Its `flat` form needs the growth of all the other shares too.

    It is the `Decomposition` that each constraint is given.
    """

    def __init__(self, source: Share) -> None:
        self._source, self._compound = source, compound_constraints(source.constraints)
        self._pieces = ColumnBuilder()
        self._pieces_of: dict[_Shape, list[_Piece]] = {}
        self._piece_sources: list[int] = []
        self._hidden_sources: list[int] = []
        self._hidden_domains: list[Domain] = []
        self._hidden_owners: list[int] = []
        for index in self._compound.tolist():
            self._decompose(index)

    def _decompose(self, index: int) -> None:
        constraint = self._source.constraints[index]
        self._index, self._scope = index, constraint.scope
        owners = self._source.owner[[*self._scope]].tolist()
        # These are the variables that the constraint's pieces may mention.
        self._owner_of: dict[int, int] = dict(zip(self._scope, owners, strict=True))
        constraint.decompose(self)

    def hidden(self, domain: Domain, beside: int) -> Var:
        assert len(domain) > 0 and not domain.symbolic
        variable = len(self._source.owner) + len(self._hidden_domains)
        self._owner_of[variable] = self._owner_of[beside]
        self._hidden_sources.append(self._index)
        self._hidden_domains.append(domain)
        self._hidden_owners.append(self._owner_of[variable])
        return Var(variable)

    def add(self, constraint: Constraint) -> None:
        constraint = regularised(constraint, self.domain)
        if _IS_COMPOUND[constraint.kind]:
            constraint.decompose(self)
        else:
            self._append(constraint.kind, constraint.scope, self._pieces.row_for(constraint))

    def require(self, expr: Expr) -> None:
        """A decomposition repeats a few shapes many times, so each is recognised only once."""
        scope = variables_of(expr)
        shape = _Shape(tuple(encode_all([expr], scope)), tuple(map(self.domain, scope)))
        if (pieces := self._pieces_of.get(shape)) is None:
            pieces = self._pieces_of[shape] = _recognised(shape)
        for kind, places, parameters in pieces:
            self._append(kind, [scope[place] for place in places], self._pieces.intern(parameters))

    def require_whole(self, expr: Expr) -> None:
        scope = variables_of(expr)
        self._append(Kind.EXPRESSION, scope, self._pieces.intern(encode_all([expr], scope)))

    def _append(self, kind: int, scope: Sequence[int], row: int) -> None:
        """No agent would see a constant piece, so it is put on a variable that it ignores."""
        announce(CONSTRAINT)
        assert self._owner_of.keys() >= set(scope)
        self._pieces.append_with_row(kind, scope or self._scope[:1], row)
        self._piece_sources.append(self._index)

    def domain(self, variable: int) -> Domain:
        source = self._source
        if variable < len(source.owner):
            return source.domains[int(source.domain_of[variable])]
        return self._hidden_domains[variable - len(source.owner)]

    def growth(self) -> Growth:
        compound = self._compound
        pieces, hidden = (
            np.bincount(np.searchsorted(compound, sources), minlength=len(compound))
            for sources in (self._piece_sources, self._hidden_sources)
        )
        grown = (pieces != 1) | (hidden > 0)
        return Growth(self._source.constraint_ids[compound[grown]], pieces[grown], hidden[grown])

    def flat(self, numbering: Numbering) -> Share:
        """Return the source share itself if nothing changes, and otherwise one with all its pieces.

        Some of those may be on other agents' variables alone, which `Share.of_agents` leaves out.
        """
        return shifted_share(self._decomposed(numbering))

    def _decomposed(self, numbering: Numbering) -> Share:
        source = self._source
        if not len(self._compound) and not numbering.changes_ids:
            return source
        columns, places = _replaced(source.constraints, self._pieces, self._piece_sources)
        source_ids = source.constraint_ids[places]
        hidden_ids = numbering.hidden_ids(source.constraint_ids[self._hidden_sources])
        numbers = {domain: number for number, domain in enumerate(source.domains)}
        new = dict.fromkeys(domain for domain in self._hidden_domains if domain not in numbers)
        numbers |= {domain: number for number, domain in enumerate(new, len(source.domains))}
        hidden_places = [numbers[domain] for domain in self._hidden_domains]
        return Share(
            np.append(source.variable_ids, hidden_ids),
            np.append(source.owner, self._hidden_owners).astype(np.int32),
            [*source.domains, *new],
            np.append(source.domain_of, hidden_places).astype(np.int32),
            numbering.piece_ids(source_ids),
            columns,
            source_ids,
        )


def as_single_expressions(share: Share, expression_of: Callable[[Constraint], Expr]) -> Share:
    """Restate each constraint that is not primitive as one expression, with nothing hidden."""
    compound, expressions = compound_constraints(share.constraints).tolist(), ColumnBuilder()
    if not compound:
        return share
    for index in compound:
        constraint = share.constraints[index]
        expressions.append_expression(expression_of(constraint), constraint.scope)
    columns, _ = _replaced(share.constraints, expressions, compound)
    return replace(share, constraints=columns, source_ids=share.constraint_ids)


def _recognised(shape: _Shape) -> list[_Piece]:
    """Return the simplest pieces for an expression whose variables are places in its scope."""
    from mpi_discsp.model.recognise import simplest_kinds

    domain = shape.domains.__getitem__
    (expr,) = decode(shape.words, range(len(shape.domains)), 0, len(shape.words))
    constraints = (regularised(constraint, domain) for constraint in simplest_kinds(expr, domain))
    return [_Piece(c.kind, c.scope, c.parameters()) for c in constraints]


def _replaced(
    columns: ConstraintColumns, pieces: ColumnBuilder, sources: list[int]
) -> tuple[ConstraintColumns, IntArray]:
    """Put pieces in place of the compound constraints. Return the result and each one's source."""
    all_sources = np.append(np.arange(len(columns)), sources).astype(np.int64)
    kept = np.delete(np.arange(len(all_sources)), compound_constraints(columns))
    order = kept[np.argsort(all_sources[kept], kind="stable")]
    return columns.followed_by(pieces.build()).take(order), all_sources[order]
