# cython: language_level=3
"""The learning search as the rest of an agent sees it: its results, and its checkpoint.

It is built up in steps. `roaming.py` has the search itself, `rounds.py` what copies add,
`settling.py` what a hub does, `improving.py` what an objective adds, and `enumerating.py` how it
lists solutions.
"""

from __future__ import annotations

import numpy as np

from mpi_discsp.agent.core.arrays import Arena, Reader, Vec
from mpi_discsp.agent.token.blame import blamed_by, tickets_for
from mpi_discsp.agent.token.enumerating import EnumeratingSearch
from mpi_discsp.model.arrays import IntArray


class LearningSearch(EnumeratingSearch):
    def solution(self) -> IntArray:
        values = self.context.assignment.copy()
        arena = Arena()
        value = arena.ints(values)
        for x in range(self.network.variables):
            if self.network.mine(x):
                value[x] = self._solver.variables.value(x)
        return values

    def evidence(self) -> IntArray:
        return tickets_for(self._solver.analysis.refuting_origins(), self.state.facts.cliques)

    def evidence_so_far(self) -> IntArray:
        return tickets_for(self._solver.core.origins.to_array().tolist(), self.state.facts.cliques)

    def prefer(self, variable_ids: IntArray, values: IntArray) -> None:
        places = self.network.view.share.places_of(variable_ids)
        seen = places >= 0
        for x, value in zip(places[seen].tolist(), values[seen].tolist(), strict=True):
            self._solver.variables.prefer_value(x, value)

    def blame(self, tickets: IntArray) -> tuple[IntArray, IntArray]:
        return blamed_by(self.network.view, tickets, self.exchange.own_cliques)

    def joined(self) -> IntArray:
        return self.state.audience.joined_rows()

    def labelled(self) -> IntArray:
        return self.state.labelled()

    def start_afresh(self) -> None:
        """The nogoods stay, and the trail is cut when the token says so."""
        self.exchange.merge_into(self.token, self.heir)
        self._solver.vsids.forget_activity()
        self._ranked_in = -1

    def save(self) -> dict[str, IntArray]:
        """The holder, or a settled token's hub, saves its nogoods and all blame.

        The trail is dropped, as in a restart, and so are the lemmas.
        """
        keeps = self._is_hub if self.policy.settled else self.holding
        trial, _, *progress = self.progress()
        saved = {
            "progress": np.array([trial, keeps, *progress]),
            "handles": self.exchange.handles.names.to_array(),
            "cliques": self.exchange.clique_rows(list(self.exchange.own_cliques)),
            "joined": self.joined().reshape(-1),
        }
        if keeps:
            policy = Vec()
            self.policy.save(policy)
            saved["pace"] = policy.to_array()
            saved["ledger"], saved["nogoods"] = self._learned()
        if keeps and self.policy.enumerates:
            saved["path"] = self._path()
            saved["nogoods"] = np.append(saved["nogoods"], self._saved_nogoods)
        return saved

    def _learned(self) -> tuple[IntArray, IntArray]:
        """Return the facts and the nogoods. An agent's first token brings all that its log has."""
        if self._unread is not None:
            token = self._unread_token()
            return token.facts.to_array(), token.nogoods.to_array()
        self.state.facts.log_new_blame()
        facts = np.append(self.state.facts.words.to_array(), self.state.root_origins())
        return facts, np.append(self._unloaded, self.state.all_nogoods())

    def restore(self, saved: dict[str, IntArray]) -> None:
        self.restore_progress(saved["progress"])
        for name in saved["handles"][self.exchange.handles.names.size :].tolist():
            self.exchange.handles.add(name)
        self.exchange.add_clique_rows(saved["cliques"])
        self.state.audience.restore_joined(saved["joined"].reshape(-1, 2))
        if self.holding:
            result = self.result
            policy = Reader()
            policy.load(saved["pace"])
            self.policy.restore(policy)
            if self._members == 1:  # The checkpoint may be that of agents who have pooled.
                self.policy.home = -1
                # Agents miss the cliques that are partly private, and one who has pooled does not.
                self._owes_tour = self._copies > 1 and self._copy == 0
            if self.context.stays_in_breakout:
                self.policy.effort = 0
            self.state.facts.merge_array(saved["ledger"])
            if "path" in saved:
                self._saved_path, self._saved_nogoods = saved["path"], saved["nogoods"]
            else:
                self._unloaded = saved["nogoods"]
            if self.state.is_encoded:
                self._load_saved_nogoods()
            self.begin(-1, -1)
            self.result = result
