"""Subproblems of the source problem as the coordinator names them, and as one agent cuts them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from mpi_discsp.agent.cores.names import Names, in_order, meant_for
from mpi_discsp.agent.cores.protocol import Words
from mpi_discsp.model.arrays import (
    BoolArray,
    IntArray,
    distinct,
    offsets_of,
    row_of_items,
    take_rows,
)
from mpi_discsp.model.constraints import Kind
from mpi_discsp.model.constraints.registry import class_of
from mpi_discsp.model.lowering.views import AgentViews
from mpi_discsp.model.problem import ConstraintColumns
from mpi_discsp.model.view import Share, View


@dataclass(frozen=True, eq=False)
class Part:
    """The listed constraints, or all but those, as far as they lie among the given variables."""

    constraints: IntArray
    excluding: bool
    variables: IntArray | None = None  # None stands for all that the constraints mention.

    @classmethod
    def only(cls, constraints: Iterable[int]) -> Part:
        return cls(in_order(constraints), False)

    @classmethod
    def all_but(cls, constraints: Iterable[int]) -> Part:
        return cls(in_order(constraints), True)

    def among(self, variables: Iterable[int]) -> Part:
        return replace(self, variables=in_order(variables))

    def encode(self, agent: int) -> list[Words]:
        variables = () if self.variables is None else meant_for(agent, self.variables)
        flags = self.excluding, self.variables is not None
        return [flags, meant_for(agent, self.constraints), variables]

    @classmethod
    def decode(cls, flags: IntArray, constraints: IntArray, variables: IntArray) -> Part:
        return cls(constraints, bool(flags[0]), variables if flags[1] else None)


@dataclass(frozen=True, eq=False)
class Cut:
    """One agent's source view of a part, and the places of its items in its whole source view."""

    view: View
    variables: IntArray
    constraints: IntArray

    @property
    def kept(self) -> BoolArray:
        """Mark the constraints that this agent, of all their owners, reports."""
        columns = self.view.share.constraints
        return self.view.mine[columns.scopes[columns.scope_offsets[:-1]]]


@dataclass(frozen=True, eq=False)
class FlatCut:
    """Both views of a part, and the places of its flat items in the agent's whole flat view."""

    views: AgentViews
    variables: IntArray
    constraints: IntArray


def is_divisible(kinds: IntArray) -> BoolArray:
    """Mark the kinds that keep binding the variables that remain, as in `model.subproblem`."""
    return np.isin(kinds, [kind for kind in Kind if class_of(kind).divisible])


class Cutter:
    """Indexes a view once, so that a cut takes time in proportion to the part."""

    def __init__(self, views: AgentViews) -> None:
        view = views.source
        share, columns = view.share, view.share.constraints
        self._views, self._view, self._mine = views, view, view.mine
        rows = row_of_items(columns.scope_offsets)
        shared = share.constraints_on(~self._mine)
        public = share.variables_in(shared)
        self.variables = Names(view.agent, share.variable_ids, public)
        self.constraints = Names(view.agent, share.constraint_ids, shared)
        self._offsets = offsets_of(np.bincount(columns.scopes, minlength=len(share.owner)))
        self._incident = rows[np.argsort(columns.scopes)]
        self._inside = np.zeros(len(share.owner), np.bool_)  # It is all false between two cuts.
        flat = views.flat.share
        if flat.source_ids is not None:
            self._pieces = np.argsort(flat.source_ids, kind="stable")
            firsts = np.searchsorted(flat.source_ids[self._pieces], share.constraint_ids)
            self._piece_offsets = np.append(firsts, len(flat.constraints))
            # Between two cuts, just the hidden variables are marked.
            self._flat_inside = share.places_of(flat.variable_ids) < 0

    def cut(self, part: Part) -> Cut:
        share, chosen = self._view.share, self.constraints.seen(part.constraints)
        if part.variables is None:
            if part.excluding:
                chosen = np.delete(np.arange(len(share.constraints)), chosen)
            return self._finished(share.part(chosen[:0], chosen))
        variables = self.variables.seen(part.variables)
        own = variables[self._mine[variables]]
        near = distinct(take_rows(self._offsets, self._incident, own)[1])
        chosen = near[np.isin(near, chosen, assume_unique=True, invert=part.excluding)]
        self._inside[variables] = True
        columns, remaining = _projected(share.constraints.take(chosen), self._inside)
        self._inside[variables] = False
        share = replace(share, constraints=columns, constraint_ids=share.constraint_ids[chosen])
        return self._finished(share.part(own, remaining))

    def _finished(self, share: Share) -> Cut:
        variables = self.variables.place_of(share.variable_ids)
        constraints = self.constraints.place_of(share.constraint_ids)
        return Cut(View(self._view.agent, share), variables, constraints)

    def lowered(self, cut: Cut) -> FlatCut:
        """Cut the pieces of the same constraints out of the flat view."""
        whole = self._views.flat.share
        if whole.source_ids is None:
            return FlatCut(AgentViews(cut.view, cut.view), cut.variables, cut.constraints)
        share = cut.view.share
        chosen = np.sort(take_rows(self._piece_offsets, self._pieces, cut.constraints)[1])
        places = whole.places_of(share.variable_ids)
        self._flat_inside[places[places >= 0]] = True
        columns, remaining = _projected(whole.constraints.take(chosen), self._flat_inside)
        self._flat_inside[places[places >= 0]] = False
        assert len(remaining) == len(chosen)
        ids, sources = whole.constraint_ids[chosen], whole.source_ids[chosen]
        pieces = replace(whole, constraints=columns, constraint_ids=ids, source_ids=sources)
        flat = pieces.part(places[cut.view.mine], remaining)
        views = AgentViews(cut.view, View(cut.view.agent, flat))
        return FlatCut(views, whole.places_of(flat.variable_ids), chosen)


def _projected(columns: ConstraintColumns, inside: BoolArray) -> tuple[ConstraintColumns, IntArray]:
    """Return the constraints without the variables outside, and which of them still bind."""
    staying = inside[columns.scopes]
    offsets = offsets_of(staying.astype(np.int64))[columns.scope_offsets]
    whole = np.diff(offsets) == np.diff(columns.scope_offsets)
    divisible = is_divisible(columns.kinds)
    rows, added = columns.parameter_row.copy(), list[IntArray]()
    for index in np.flatnonzero(divisible & ~whole).tolist():
        scope = columns.scope(index)
        remainder = columns[index].restricted(set(scope[inside[scope]].tolist()))
        assert remainder is not None
        rows[index] = len(columns.parameter_offsets) - 1 + len(added)
        added.append(np.array(remainder.parameters(), np.int64))
    ends = len(columns.parameters) + np.cumsum([len(row) for row in added], dtype=np.int64)
    pool = np.append(columns.parameter_offsets, ends), np.concatenate([columns.parameters, *added])
    projected = ConstraintColumns(columns.kinds, offsets, columns.scopes[staying], rows, *pool)
    return projected, np.flatnonzero(whole | divisible)
