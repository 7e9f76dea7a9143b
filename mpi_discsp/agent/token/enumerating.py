# cython: language_level=3
"""What a search adds in order to list solutions, in memory that does not grow with their number.

No solution is stored as a nogood. As in Gebser, Kaufmann and Schaub (2009), the lowest levels of
the trail are a *path*, whose decisions are all on the user's variables and which no backjump
undoes. After a solution, each member extends the path by its values. The last decision is then
*flipped*: it gives way to its negation, one level lower. A conflict within the path flips the
decision of its level likewise. A flipped literal has the decisions before it as its reason, since
all the solutions that it excludes have been listed.

A token that settles or tours needs level 0, so it never settles, and tours only without a path.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

import numpy as np

from mpi_discsp.agent.core.arrays import Arena, Reader, Vec
from mpi_discsp.agent.core.codes import ENDLESS, INFINITY, REFUTED
from mpi_discsp.agent.core.search import SearchContext
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.literals import DECISION, FIRST_NOGOOD
from mpi_discsp.agent.token.codec import TokenParser
from mpi_discsp.agent.token.improving import ImprovingSearch
from mpi_discsp.model.arrays import IntArray

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit

# A checkpoint's path says what is to be done next.
SEARCH: Final = 0
EXCLUDE: Final = 1
FLIP: Final = 2


class EnumeratingSearch(ImprovingSearch):
    def __init__(self, context: SearchContext, token: int) -> None:
        ImprovingSearch.__init__(self, context, token)
        self.policy.enumerates = context.listed is not None
        self._listed = Vec()  # These own variables tell solutions apart.
        self._unfixed = Vec()  # These literals of the last solution may still be open.
        self._has_unfixed = False  # They have been listed for the last solution.
        # A checkpoint's path waits for the first fixpoint, and its nogoods for the path.
        self._saved_path: IntArray = np.empty(0, np.int64)
        self._saved_nogoods: IntArray = np.empty(0, np.int64)
        if context.listed is not None:
            self._listed.load(context.listed)
            self._make_values_exclusive()

    def _make_values_exclusive(self) -> None:
        """Not-equals let several of a variable's equality Booleans be true, but a path must not."""
        for index in range(self._listed.size):
            self._solver.variables.usages.at(self._listed.at(index)).exclusive = True

    def exclude(self) -> None:
        """The team has just taken this search's solution into its assignment, and wants another."""
        self._ranked_in = INFINITY
        self._has_unfixed = False
        if self.holding:
            self.policy.effort = ENDLESS
            self.policy.fixing = 0
            self.state.backjump_to_root()
            self.hold()

    def _advance(self) -> None:
        if len(self._saved_path):
            self._restore_path()
        elif self.policy.fixing < 0:
            ImprovingSearch._advance(self)
        elif self.policy.fixing == self._members:
            self.policy.fixing = -1
            self._flip(self._trail.decisions.size)
        elif self.context.team.members[self.policy.fixing] == self.network.agent:
            self._fix_next_value()
        else:
            self._pass(self.context.team.members[self.policy.fixing])

    def _fix_next_value(self) -> None:
        unfixed = self._unfixed
        if not self._has_unfixed:
            self._has_unfixed = True
            arena = Arena()
            value = arena.ints(self.context.assignment)
            for index in range(self._listed.size - 1, -1, -1):
                x = self._listed.at(index)
                self._solver.variables.push_fixing(x, value[x], unfixed)
        while unfixed.size and self._trail.bounds.is_true(unfixed.last()):
            unfixed.pop()
        if unfixed.size == 0:
            self.policy.fixing += 1
        else:
            self._solver.decide(unfixed.pop(), DECISION)

    def _flip(self, level: int) -> None:
        """No solution that is still to be listed agrees with the decisions up to a level."""
        if level == 0:
            self.result = REFUTED
            return
        literal = self._trail.literal_at(self._trail.decisions.at(level - 1))
        self.state.backjump_to(level - 1)
        self._solver.restarts.floor = level - 1
        self._conflicted = not self._push_flipped(lit.negation(literal))

    def _push_flipped(self, literal: Lit) -> bool:
        trail = self._trail
        for level in range(trail.decisions.size):
            trail.add_entry_reason(trail.decisions.at(level))
        return trail.push(literal, FIRST_NOGOOD)

    def _on_conflict(self) -> None:
        assert self.policy.fixing < 0, "the last solution is one"
        floor = self._solver.restarts.floor
        level = self._solver.analysis.level_of_conflict() if floor else INFINITY
        if level > floor:
            ImprovingSearch._on_conflict(self)
            return
        self.conflicts += 1
        self.tick(self._trail.decisions.size)
        self._flip(level)

    def _should_settle(self) -> bool:
        return not self.policy.enumerates and ImprovingSearch._should_settle(self)

    def _is_tour_due(self) -> bool:
        return self._solver.restarts.floor == 0 and ImprovingSearch._is_tour_due(self)

    def _path(self) -> IntArray:
        """Return what is to be done next, then each entry's name and if it is a decision."""
        if len(self._saved_path):
            return self._saved_path
        levels = self._solver.restarts.floor
        words = Vec()
        words.push(EXCLUDE if self.policy.fixing >= 0 else SEARCH)
        if self._conflicted and self._solver.analysis.level_of_conflict() <= levels:
            # The trail may lack the flipped literal that has failed.
            levels = self._solver.analysis.level_of_conflict()
            words.clear()
            words.push(FLIP)
        for name, origin in self._entries():
            is_decision = self._trail.is_decision(origin)
            levels -= is_decision
            if levels >= 0 and (is_decision or origin == FIRST_NOGOOD):
                words.push(name)
                words.push(is_decision)
        return words.to_array()

    def _entries(self) -> list[tuple[int, int]]:
        """Return the trail's names and origins. An agent that is still encoding has not read it."""
        trail = self._trail
        entries = []
        if self._unread is None:
            for position in range(trail.size):
                name = self.state.names.clear_name(trail.literal_at(position))
                entries.append((name, trail.origin_at(position)))
            return entries
        token = self._unread_token()
        while token.next_entry():
            entries.append((token.name, token.origin))
        return entries

    def _unread_token(self) -> TokenParser:
        assert self._unread is not None
        payload = Reader()
        payload.load(self._unread)
        self._codec.parser.parse(payload)
        return self._codec.parser

    def _restore_path(self) -> None:
        """A nogood could make a decision false in a way that only its owner sees, so those wait."""
        next_step, *words = self._saved_path.tolist()
        self._saved_path = self._saved_path[:0]
        self.policy.fixing = 0 if next_step == EXCLUDE else -1
        for name, is_decision in zip(words[::2], words[1::2], strict=True):
            literal = self.state.names.literal_of(name)
            if is_decision:
                is_open = self._trail.push(literal, DECISION)
                assert is_open, "a solution agrees with the path"
                self._solver.restarts.floor += 1
            elif not self._push_flipped(literal):
                self._conflicted = True
                break
        if next_step == FLIP and not self._conflicted:
            self._flip(self._trail.decisions.size)
        self.state.inbox.push_array(self._saved_nogoods)
        self._saved_nogoods = self._saved_nogoods[:0]
