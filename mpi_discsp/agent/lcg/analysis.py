# cython: language_level=3
"""Conflict analysis: the first-UIP nogood, its recursive minimisation, and the blame for both.

An entry may be *needed* at a weaker bound than it has. Analysis then goes back to the first entry
that gave that bound, and weakens the premises that lift, which gives more general nogoods.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.containers import IntMap
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.literals import FIRST_NOGOOD, FROM_DOMAIN
from mpi_discsp.agent.lcg.nogoods import NogoodStore
from mpi_discsp.agent.lcg.records import TrailEntries
from mpi_discsp.agent.lcg.trail import Trail

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit, Origin, Premise

NOT_NEEDED: Final = -(2**40)
MAX_DEPTH: Final = 40  # Minimisation follows reasons this deep, which also bounds the C stack.

# These say what is known of an entry. BLAMED is for those of level 0, and outlasts the analysis.
UNSEEN: Final = 0
REDUNDANT: Final = 1
ESSENTIAL: Final = 2
BLAMED: Final = 3


class CoreTracker:
    """The origins of all constraints that any conflict has used, each once and in order of use.

    After a refutation these constraints are unsatisfiable by themselves.
    """

    def __init__(self) -> None:
        self.origins = Vec()
        self._known = IntMap()

    def blame(self, origin: Origin) -> None:
        assert origin > 0
        if self._known.get(origin) < 0:
            self._known.put(origin, 1)
            self.origins.push(origin)

    def explain_by_decisions(self, trail: Trail) -> None:
        """Add all decisions as premises, which stand for anything that is on the trail.

        Analysis will not see the entries between, so their constraints are blamed now.
        """
        last = 0
        for position in range(trail.blamed, trail.size):
            origin = trail.entries.at(position).origin
            if origin > 0 and origin != last:
                last = origin
                self.blame(origin)
        trail.blamed = trail.size
        for level in range(trail.decisions.size):
            trail.premises.push(lit.premise(trail.decisions.at(level), 0, False))


class ConflictAnalysis:
    """After `analyse`, the public fields describe the nogood."""

    def __init__(self, trail: Trail, nogoods: NogoodStore, core: CoreTracker) -> None:
        self._trail = trail
        self._entries: TrailEntries = trail.entries
        self._nogoods = nogoods
        self._core = core
        self.nogood = Vec()  # These literals cannot all be true. The first is the UIP.
        self.resolved = Vec()  # These were resolved or minimised away.
        self.backjump_level = 0
        self.lbd = 0
        self._needed_bounds = Vec()  # The index of these two is a position.
        self._marks = Vec()
        self._touched = Vec()  # These positions must be reset afterwards.
        self._earlier = Vec()  # These positions are needed, and lie below the conflict's level.
        self._stack = Vec()
        self._stamp = 0
        self._view_stamps = Vec()  # A view has the stamp if the nogood has a literal on it.
        self._level_stamps = Vec()  # A level has the stamp if one of its entries is needed.
        self._unresolved = 0  # So many needed entries lie at the conflict's level.
        self._conflict_level = 0
        self._serial = 0

    def analyse(self, serial: int) -> bool:
        """Explain the trail's conflict. Returns False if it rests on no decision.

        The conflict may lie below the present level, since propagation may have come late.
        """
        trail = self._trail
        self._prepare(serial)
        self._use(trail.conflict_origin)
        for index in range(trail.further_origins.size):
            self._use(trail.further_origins.at(index))
        latest = self._latest_premise()
        self._conflict_level = self._entries.at(latest).level if latest >= 0 else 0
        for index in range(trail.pending, trail.premises.size):
            self._need(trail.premises.at(index), 0)
        if self._conflict_level == 0:
            return False
        self._write_nogood(self._resolve_to_uip(latest))
        while self._touched.size:
            position = self._touched.pop()
            self._needed_bounds.set(position, NOT_NEEDED)
            self._marks.set(position, UNSEEN)
        assert self.backjump_level < self._conflict_level
        assert 1 <= self.lbd <= self.nogood.size
        return True

    def level_of_conflict(self) -> int:
        """Return the level whose decisions, with those before, bring about the trail's conflict."""
        latest = self._latest_premise()
        return self._entries.at(latest).level if latest >= 0 else 0

    def _latest_premise(self) -> int:
        latest = -1
        for index in range(self._trail.pending, self._trail.premises.size):
            latest = max(latest, self._source(self._trail.premises.at(index)))
        return latest

    def decisions_behind(self, literal: Lit) -> list[Lit]:
        """Return decisions that imply a true literal. This is MiniSat's `analyzeFinal`."""
        trail = self._trail
        seen = IntMap()
        decisions: list[Lit] = []
        self._stack.push(trail.position_of(literal))
        while self._stack.size:
            position = self._stack.pop()
            if position >= 0 and seen.get(position) < 0:
                seen.put(position, 1)
                if trail.is_decision(self._entries.at(position).origin):
                    decisions.append(self._entries.at(position).literal)
                self._push_sources(position)
        return decisions

    def refuting_origins(self) -> list[Origin]:
        """Return constraints that are unsatisfiable by themselves, after a conflict at level 0.

        If that follows without a nogood, they are just those behind it.
        """
        trail = self._trail
        origins = {trail.conflict_origin, *trail.further_origins.to_array().tolist()}
        seen = IntMap()
        for index in range(trail.pending, trail.premises.size):
            self._stack.push(self._source(trail.premises.at(index)))
        while self._stack.size:
            position = self._stack.pop()
            if position >= 0 and seen.get(position) < 0:
                seen.put(position, 1)
                origins.add(self._entries.at(position).origin)
                self._push_sources(position)
        if min(origins) < 0:
            return sorted(self._core.origins.to_array().tolist())
        return sorted(origins - {FROM_DOMAIN})

    def _prepare(self, serial: int) -> None:
        trail = self._trail
        self._serial = serial
        self._stamp += 1
        self._needed_bounds.grow_to(trail.size, NOT_NEEDED)
        self._marks.grow_to(trail.size, UNSEEN)
        self._view_stamps.grow_to(trail.bounds.size, 0)
        self._level_stamps.grow_to(trail.decisions.size + 1, 0)
        self._earlier.clear()
        self.resolved.clear()
        self._unresolved = 0

    def _bound(self, premise: Premise, lift: int) -> int:
        bound = lit.bound(self._entries.at(lit.position(premise)).literal) - lit.slack(premise)
        return bound - lift if lit.lifts(premise) else bound

    def _source(self, premise: Premise) -> int:
        return self._trail.first_reaching(lit.position(premise), self._bound(premise, 0))

    def _need(self, premise: Premise, lift: int) -> None:
        bound = self._bound(premise, lift)
        position = self._trail.first_reaching(lit.position(premise), bound)
        if position < 0:
            return
        level = self._entries.at(position).level
        assert level <= self._conflict_level
        if level == 0:
            self._blame_root(position)
            return
        if self._needed_bounds.at(position) == NOT_NEEDED:
            self._touched.push(position)
            if level == self._conflict_level:
                self._unresolved += 1
            else:
                self._earlier.push(position)
                self._level_stamps.set(level, self._stamp)
        self._needed_bounds.set(position, max(self._needed_bounds.at(position), bound))

    def _resolve_to_uip(self, position: int) -> int:
        """Replace the latest needed entries by their reasons until one is left, and return it."""
        while self._needed_bounds.at(position) == NOT_NEEDED or self._unresolved > 1:
            if self._needed_bounds.at(position) != NOT_NEEDED:
                self._resolve(position)
            position -= 1
        assert self._unresolved == 1
        assert self._entries.at(position).level == self._conflict_level
        return position

    def _resolve(self, position: int) -> None:
        entry = self._entries.at(position)
        assert not self._trail.is_decision(entry.origin)
        self._unresolved -= 1
        self._use(entry.origin)
        self.resolved.push(self._needed_literal(position))
        lift = lit.bound(entry.literal) - self._needed_bounds.at(position)
        assert lift >= 0
        for index in range(entry.reason_start, entry.reason_stop):
            assert lit.position(self._trail.premises.at(index)) < position
            self._need(self._trail.premises.at(index), lift)

    def _needed_literal(self, position: int) -> Lit:
        view = lit.view(self._entries.at(position).literal)
        literal = lit.at_least(view, self._needed_bounds.at(position))
        assert self._trail.bounds.is_true(literal)
        return literal

    def _write_nogood(self, uip: int) -> None:
        """The latest entries come first, so that of two literals on one view the stronger stays."""
        self.nogood.clear()
        self.backjump_level = 0
        self.lbd = 1
        self._keep(uip)
        self._earlier.sort()
        last_level = -1
        for index in range(self._earlier.size - 1, -1, -1):
            position = self._earlier.at(index)
            level = self._entries.at(position).level
            if self._is_redundant(position, 0):
                self.resolved.push(self._needed_literal(position))
            elif self._keep(position) and level != last_level:
                last_level = level
                self.backjump_level = max(self.backjump_level, level)
                self.lbd += 1

    def _keep(self, position: int) -> bool:
        """Add an entry to the nogood. Returns False if that has a literal on its view already."""
        literal = self._needed_literal(position)
        if self._view_stamps.at(lit.view(literal)) == self._stamp:
            return False
        self._view_stamps.set(lit.view(literal), self._stamp)
        self.nogood.push(literal)
        return True

    def _is_redundant(self, position: int, depth: int) -> bool:
        """Say whether the entry follows from earlier ones that the nogood needs."""
        if self._marks.at(position) != UNSEEN:
            return self._marks.at(position) == REDUNDANT
        entry = self._entries.at(position)
        redundant = depth < MAX_DEPTH and not self._trail.is_decision(entry.origin)
        index = entry.reason_start
        while redundant and index < entry.reason_stop:
            redundant = self._is_implied(self._trail.premises.at(index), depth)
            index += 1
        if redundant:
            self._use(entry.origin)
        self._marks.set(position, REDUNDANT if redundant else ESSENTIAL)
        self._touched.push(position)
        return redundant

    def _is_implied(self, premise: Premise, depth: int) -> bool:
        bound = self._bound(premise, 0)
        position = self._trail.first_reaching(lit.position(premise), bound)
        if position < 0 or self._needed_bounds.at(position) >= bound:
            return True
        level = self._entries.at(position).level
        if level == 0:
            self._blame_root(position)
            return True
        # An entry of a level that the nogood lacks most likely rests on that level's decision.
        if self._level_stamps.at(level) != self._stamp:
            return False
        return self._is_redundant(position, depth + 1)

    def _use(self, origin: Origin) -> None:
        """Blame a constraint, or refresh a nogood, whose own constraints are blamed already."""
        if origin > 0:
            self._core.blame(origin)
        elif origin <= FIRST_NOGOOD:
            self._nogoods.mark_used(origin, self._serial)

    def _blame_root(self, position: int) -> None:
        """A nogood leaves out the entries of level 0, so blame all that such an entry rests on."""
        if self._marks.at(position) == BLAMED:
            return
        self._stack.push(position)
        while self._stack.size:
            position = self._stack.pop()
            if position >= 0 and self._marks.at(position) != BLAMED:
                assert self._entries.at(position).level == 0
                self._marks.set(position, BLAMED)
                self._use(self._entries.at(position).origin)
                self._push_sources(position)

    def _push_sources(self, position: int) -> None:
        entry = self._entries.at(position)
        for index in range(entry.reason_start, entry.reason_stop):
            self._stack.push(self._source(self._trail.premises.at(index)))
