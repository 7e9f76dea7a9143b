"""Leads one agent through the listing of solutions, of which it keeps its own values.

Only the token's solutions count, since it alone can exclude them. Breakout may show it the way to
the first. The team looks for one more than was asked for, to know whether those were all.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Final

import numpy as np

from mpi_discsp.agent.controller import PhaseController
from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.brief import Brief
from mpi_discsp.agent.core.codes import ENDLESS, REFUTED, SOLVED
from mpi_discsp.agent.core.copies import Copy
from mpi_discsp.agent.core.team import Team
from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.options import Options
from mpi_discsp.agent.token.enumerating import EnumeratingSearch
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.lowering.views import AgentViews

_MOST_KEPT: Final = 1024  # The team pauses after so many solutions, for the runtime to take them.
_MOST_VALUES: Final = 2**21  # It pauses sooner if they would have more values than this.


class ListingController(PhaseController):
    def __init__(
        self,
        views: AgentViews,
        team: Team,
        options: Options,
        tuning: Tuning,
        queue: Vec,
        brief: Brief,
        copy: Copy,
    ) -> None:
        super().__init__(views, team, options, tuning, queue, brief, copy)
        view = views.flat
        self._listed = np.flatnonzero(view.mine & (view.share.variable_ids < brief.listed_below))
        self.context.listed, self.listed_ids = self._listed, view.share.variable_ids[self._listed]
        self._most_kept = max(1, min(_MOST_KEPT, _MOST_VALUES // max(brief.listed_below, 1)))
        self._kept: list[IntArray] = []
        self.count = 0
        self.has_all = False

    def take_solutions(self) -> IntArray:
        """Return a row of the user's values for each solution since the last call."""
        kept, self._kept = self._kept, []
        rows = np.array(kept, np.int32).reshape(len(kept), len(self._listed))
        return self.views.source_values(self._listed, rows)

    def breakout_ended(self) -> None:
        if self.breakout.result == SOLVED:
            for search in self.context.searches.values():
                search.prefer(self.listed_ids, self.context.assignment[self._listed])
        self._begin_trial()

    def _effort(self) -> int:
        return ENDLESS if self.breakout.result == SOLVED else super()._effort()

    def _on_verdict(self, sender: int, token: int, payload: list[int]) -> None:
        steps, messages, result, *_ = payload
        if result == REFUTED and self.count:
            self._end_trial(steps, messages)
            self.has_all = True
            self._finish_solved()
        else:
            super()._on_verdict(sender, token, payload)

    def _finish(self, result: int) -> None:
        if result != SOLVED:
            super()._finish(result)
        elif self.count == self.options.solutions:
            self._finish_solved()
        else:
            self.count += 1
            self._kept.append(self.context.assignment[self._listed])
            search = self.context.searches[0]
            assert isinstance(search, EnumeratingSearch)
            search.exclude()
            if len(self._kept) >= self._most_kept:
                self.breakout.grant(0, self.breakout.messages)
            self._resume_search()

    def save(self) -> dict[str, IntArray]:
        assert not self._kept, "the runtime takes the solutions before it saves a run"
        return {"listing": np.array([self.count, self.has_all])}

    def restore(self, saved: Mapping[str, IntArray]) -> bool:
        self.count, has_all = saved["listing"].tolist()
        self.has_all = bool(has_all)
        return False
