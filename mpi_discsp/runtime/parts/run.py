"""A run in which every rank does for its own part what rank 0 otherwise does for the problem."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TypeVar

from mpi_discsp.agent import snapshot
from mpi_discsp.agent.core.brief import Brief
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.lowering.views import AgentViews
from mpi_discsp.model.parts.lowering import lowered_part
from mpi_discsp.model.parts.sharing import share_of
from mpi_discsp.model.view import Share
from mpi_discsp.runtime.collect.verdict import RankReport
from mpi_discsp.runtime.mpi.communicator import Communicator
from mpi_discsp.runtime.outcome import Outcome
from mpi_discsp.runtime.parts.disclosure import exchanged
from mpi_discsp.runtime.parts.parties import SeveralParties
from mpi_discsp.runtime.solving import SolverRun

T = TypeVar("T")


class PartRun(SolverRun):
    """Each rank gives its linked part and its own state, and all give the same options.

    Each gets the outcome for its part, and hears of every checkpoint.
    """

    _parties: SeveralParties

    def _parties_of(self, world: Communicator) -> SeveralParties:
        return SeveralParties(world)

    def _as_holder(self, work: Callable[[], T]) -> T:
        return self._parties.run(work, self._stages)

    def _without_stopping(self, work: Callable[[], T]) -> T:
        return self._parties.run(work)

    def _own_share(self) -> Share:
        posed, hosted = self._posed, self._working_on(self._world.rank)
        assert posed is not None
        return self._stages.run(lambda: share_of(posed).of_agents(hosted))

    def _own_state(self) -> tuple[Mapping[int, snapshot.State], IntArray]:
        return self._state_for(self._world.rank)

    def _lowered(self, share: Share, hosted: range) -> list[AgentViews]:
        assert self._posed is not None and self._posed.part is not None
        first_hidden = self._posed.part.variables.limit
        return self._as_holder(lambda: lowered_part(share, first_hidden, self._parties))

    def _own_brief(self) -> Brief:
        return self._as_holder(self._brief)

    def _to_holder(self, own: T) -> list[T]:
        return [own]

    def _collect(self, own: RankReport, stopped_by: str, seconds: Mapping[str, float]) -> Outcome:
        def conclude() -> Outcome:
            assert self._problem is not None
            if self._goal:
                self._goal.history = self._world.broadcast(self._goal.history)
            ranks = exchanged(self._problem, own, self._parties)
            return self._outcome(ranks, stopped_by, seconds)

        return self._without_stopping(conclude)
