"""Once a search has proved hard, the token tours its team at level 0 to make counting arguments.

It looks for cliques first. If it meets a sum on the way, it then solves the linear relaxation. In
the token, a tour's first word says which of the two it is.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

import numpy as np

from mpi_discsp.agent.core.search import SearchContext
from mpi_discsp.agent.token.clique_finder import CliqueFinder
from mpi_discsp.agent.token.exchange import Exchange
from mpi_discsp.agent.token.state import SolverState
from mpi_discsp.model.arrays import IntArray

if TYPE_CHECKING:
    from mpi_discsp.agent.relaxation.tour import RelaxationTour

CLIQUES: Final = 0
RELAXATION: Final = 1
_CLIQUE_STEPS_PER_SLICE: Final = 16


class Tours:
    def __init__(self, context: SearchContext, state: SolverState, exchange: Exchange) -> None:
        self._context, self._state = context, state
        self.cliques = CliqueFinder(context, state, exchange)
        self._relaxation: RelaxationTour | None = None
        self._kind = CLIQUES
        self._earlier_tours = 0

    @property
    def step_effort(self) -> int:
        effort = self._context.tuning.slice_effort
        return effort // _CLIQUE_STEPS_PER_SLICE if self._kind == CLIQUES else effort

    @property
    def has_refuted(self) -> bool:
        """Say whether the tour has ended here with a conflict on the trail."""
        return self.cliques.has_refuted or bool(self._relaxation and self._relaxation.has_refuted)

    def begin(self, earlier_tours: int) -> None:
        self._kind, self._earlier_tours = CLIQUES, earlier_tours
        self.cliques.begin_tour(earlier_tours)

    def step(self) -> int:
        """Go on a little, and return the agent who should go on next, or -1 at the tour's end."""
        if self._kind == RELAXATION:
            return self._relaxation_tour().step()
        following = self.cliques.step()
        if following >= 0 or self.cliques.has_refuted or not self.cliques.has_met_sums:
            return following
        self._kind = RELAXATION
        self._relaxation_tour().begin(self._earlier_tours)
        return self._context.network.agent

    def _relaxation_tour(self) -> RelaxationTour:
        """It is imported when first needed, since it loads a solver for linear programs."""
        if self._relaxation is None:
            from mpi_discsp.agent.relaxation.tour import RelaxationTour

            self._relaxation = RelaxationTour(self._state.solver, self._context)
        return self._relaxation

    def encode(self) -> IntArray:
        is_cliques = self._kind == CLIQUES
        words = self.cliques.encode_tour() if is_cliques else self._relaxation_tour().encode()
        return np.append([self._kind, self._earlier_tours], words)

    def decode(self, words: IntArray) -> None:
        self._kind, self._earlier_tours = words[:2].tolist()
        if self._kind == CLIQUES:
            self.cliques.decode_tour(words[2:])
        else:
            self._relaxation_tour().decode(words[2:])
