"""One agent's views of the source problem and of the flat problem, and the way between them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mpi_discsp.model.arrays import IntArray, distinct, in_both, take_rows
from mpi_discsp.model.lowering.decomposing import compound_constraints
from mpi_discsp.model.lowering.shifting import value_offsets
from mpi_discsp.model.view import View


@dataclass(frozen=True, eq=False)
class AgentViews:
    """Breakout and the searches work on `flat`. Neighbours and cores are defined by `source`.

    An agent owns a variable of the source of every piece that it sees, so it sees that source too.
    It need not see every piece of a source constraint, nor every variable of one in `flat`.
    """

    source: View
    flat: View  # If lowering changed nothing, this is `source` itself.
    is_one_to_one: bool = True  # No source constraint of the whole problem has several pieces.

    def source_places(self, flat_variables: IntArray) -> IntArray:
        """Return each variable's place in the source view, or -1 if it is hidden."""
        if self.flat is self.source:
            return flat_variables
        return self.source.share.places_of(self.flat.share.variable_ids[flat_variables])

    def source_values(self, flat_variables: IntArray, values: IntArray) -> IntArray:
        """Return the user's values for those of some variables, none of which is hidden."""
        share = self.source.share
        if not any(domain.offset for domain in share.domains):
            return values
        return values + value_offsets(share, self.source_places(flat_variables))

    def source_weights(self, weights: IntArray) -> IntArray:
        """Return the source constraints' weights, as far as their pieces are in sight."""
        if self.flat is self.source:
            return weights
        return summed_weights(self._sources(), weights, len(self.source.share.constraints))

    def source_subproblem(
        self, variables: IntArray, constraints: IntArray
    ) -> tuple[IntArray, IntArray]:
        """Return a subproblem of the source view that is unsolvable if the flat one is.

        A constraint that has been decomposed comes with all its variables.
        """
        if self.flat is self.source:
            return variables, constraints
        columns, sources = self.source.share.constraints, distinct(self._sources()[constraints])
        whole = in_both(sources, compound_constraints(columns))
        _, scopes = take_rows(columns.scope_offsets, columns.scopes, whole)
        places = self.source_places(variables)
        return distinct(np.append(places[places >= 0], scopes)), sources

    def source_ids_of(self, flat_ids: IntArray) -> IntArray:
        """Return the id of the source of each of some flat constraints that are in sight."""
        flat = self.flat.share
        if flat.source_ids is None:
            return flat_ids
        return np.take(flat.source_ids, np.searchsorted(flat.constraint_ids, flat_ids))

    def _sources(self) -> IntArray:
        assert self.flat.share.source_ids is not None
        return np.searchsorted(self.source.share.constraint_ids, self.flat.share.source_ids)


def summed_weights(sources: IntArray, weights: IntArray, count: int) -> IntArray:
    """Return the weights of so many source constraints, given the source of each weighted piece.

    A constraint has gained all that its pieces have, so the paper's lemmas hold for it too.
    """
    totals = np.ones(count, np.int32)
    gainers, places = np.unique(sources, return_inverse=True)
    gains = np.bincount(places, weights - 1, len(gainers))
    totals[gainers] = np.minimum(1 + gains, np.iinfo(np.int32).max)
    return totals
