# cython: language_level=3
"""What the learning tokens that meet at one agent have in common, and hand to each other."""

from __future__ import annotations

from mpi_discsp.agent.core.arrays import Reader
from mpi_discsp.agent.token.clique import Clique, pack_members, unpack_members
from mpi_discsp.agent.token.names import Handles
from mpi_discsp.agent.token.state import SolverState
from mpi_discsp.model.arrays import IntArray


class Exchange:
    def __init__(self, max_inbox_words: int) -> None:
        self._max_inbox_words = max_inbox_words
        self.handles = Handles()
        self.own_cliques: dict[int, IntArray] = {}  # These are the members that the log hides.
        self._states: dict[int, SolverState] = {}  # The key is the token's number.
        self._merged: dict[tuple[int, int], int] = {}  # So much of one fact log is in another.

    def join(self, token: int, state: SolverState) -> None:
        self._states[token] = state
        if len(self._states) > 1:
            for other in self._states.values():
                other.logging = other.sharing = True

    def revealed(self, clique: Clique) -> Clique:
        """Return a clique with its members, if it lies within this agent."""
        if not clique.is_hidden:
            return clique
        return clique._replace(members=self.own_cliques.get(clique.origin, clique.members))

    def clique_rows(self, origins: list[int]) -> IntArray:
        """Return, end to end, rows of an origin and a member for those that are this agent's."""
        own = self.own_cliques
        return pack_members({origin: own[origin] for origin in origins if origin in own})

    def add_clique_rows(self, words: IntArray) -> None:
        self.own_cliques.update(unpack_members(words))

    def offer(self, state: SolverState) -> None:
        """Leave a token's new short nogoods for the others."""
        other: SolverState
        for other in self._states.values():
            if other is not state and other.inbox.size < self._max_inbox_words:
                other.inbox.push_all(state.for_other_tokens)
        state.for_other_tokens.clear()

    def collect(self, token: int) -> None:
        """Take the nogoods that were left for a token, with the blame and cliques they rest on."""
        state: SolverState = self._states[token]
        facts = Reader()
        other: SolverState
        for number, other in self._states.items():
            if other is not state:
                other.facts.log_new_blame()
                facts.open_vec(other.facts.words, self._merged.get((number, token), 0))
                state.facts.merge(facts)
                self._merged[number, token] = other.facts.words.size
        state.take_inbox()

    def merge_into(self, token: int, heir_token: int) -> None:
        """Give an ended search's values and nogoods to the one that goes on."""
        state: SolverState = self._states[token]
        heir: SolverState | None = self._states.get(heir_token)
        if heir is not None:
            state.solver.vsids.save_phases(0)
            for index in range(state.audience.joined.size):
                x = state.audience.joined.at(index)
                heir.solver.variables.set_phase(x, state.solver.variables.phase(x))
            state.facts.merge_array(state.root_origins())
            heir.inbox.push_array(state.all_nogoods())
