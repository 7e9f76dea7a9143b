# cython: language_level=3
"""What the learning token carries of the search: only what its receiver lacks.

A section is a length and so many words. The parts are, in order:

1. a section for the tour of `tours.py`, which is empty if none is under way;
2. the serial number of the latest nogood;
3. a section for the sync table;
4. a section for the new words of the fact log;
5. a section for an offset into the nogood log, and the records from there on;
6. a section for the lesson, origin and premises of a conflict that an errand has met, if any;
7. a section for a position on the trail, and the entries from there on.

An entry is its literal's name, its origin, a word of details and its premises. That word is the
pair of its host plus 1 and its number of premises, which is flagged if an arc made it, and then
tagged with its lesson for the hub. A premise on a private literal tells its position alone,
since a slack would tell the distance between two private bounds. On the way out from a hub, entries
above level 0 go without their premises.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Reader, Vec
from mpi_discsp.agent.core.codes import NO_LESSON
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.literals import FIRST_NOGOOD, FROM_DOMAIN
from mpi_discsp.agent.lcg.trail import Trail
from mpi_discsp.agent.token.lemmas import Lemmas
from mpi_discsp.agent.token.lessons import Lessons
from mpi_discsp.agent.token.names import VariableMap
from mpi_discsp.agent.token.state import SolverState

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Origin, Premise


class TokenParser:
    """Splits a token into its parts. It needs no agent's state, so anyone can read a token."""

    def __init__(self) -> None:
        self.tour = Reader()
        self.serial = 0
        self.sync_rows = Reader()
        self.facts = Reader()
        self.log_offset = 0
        self.nogoods = Reader()
        self.conflict = Reader()
        self.trail_position = 0
        self._entries = Reader()
        # These describe the entry that was read last.
        self.name = 0
        self.origin: Origin = 0
        self.host = 0
        self.by_arc = False
        self.lesson = NO_LESSON
        self.premises = Reader()

    def parse(self, payload: Reader) -> None:
        payload.section(self.tour)
        self.serial = payload.next()
        payload.section(self.sync_rows)
        payload.section(self.facts)
        payload.section(self.nogoods)
        self.log_offset = self.nogoods.next()
        payload.section(self.conflict)
        payload.section(self._entries)
        self.trail_position = self._entries.next()
        assert payload.remaining() == 0

    def next_entry(self) -> bool:
        """Read the next trail entry. Returns False if there is none."""
        if self._entries.remaining() == 0:
            return False
        self.name = self._entries.next()
        self.origin = self._entries.next()
        details = self._entries.next()
        self.host = packing.high(details) - 1
        self.lesson = packing.tag(details)
        count = packing.untagged(packing.low(details))
        self.by_arc = packing.flag(count) == 1
        self._entries.split(packing.unflagged(count), self.premises)
        return True


class TokenCodec:
    def __init__(self, state: SolverState, hub: int) -> None:
        self._state = state
        self._hub = hub
        self._lessons = Lessons(state.solver, hub)
        self.lemmas = Lemmas(state.solver)
        self._trail: Trail = state.trail
        self._names: VariableMap = state.names
        self.parser = TokenParser()  # It holds the token that was decoded last.

    def encode(self, receiver: int, tour: Vec, settled: bool, conflicted: bool, out: Vec) -> None:
        state = self._state
        if conflicted:
            self._blame(self._trail.conflict_origin)
            for index in range(self._trail.further_origins.size):
                self._blame(self._trail.further_origins.at(index))
        state.facts.log_new_blame()
        facts = state.facts.words
        state.sync.on_departure(state.network.agent, self._trail.size, state.log.end(), facts.size)
        known = state.sync.rows.at(state.sync.row_of(receiver))
        out.push(tour.size)
        out.push_all(tour)
        out.push(state.solver.serial)
        section = out.open_section()
        state.sync.rows.write(out)
        out.close_section(section)
        section = out.open_section()
        out.push_range(facts, known.fact_words, facts.size)
        out.close_section(section)
        section = out.open_section()
        state.log.write_from(known.log_words, out)
        out.close_section(section)
        section = out.open_section()
        if conflicted:
            self._encode_conflict(out)
        out.close_section(section)
        section = out.open_section()
        self._encode_trail(known.entries, settled, receiver == self._hub, out)
        out.close_section(section)

    def _blame(self, origin: Origin) -> None:
        if origin > 0:
            self._state.solver.core.blame(origin)

    def _encode_conflict(self, out: Vec) -> None:
        trail = self._trail
        lesson = self._lessons.of_conflict()
        out.push(lesson)
        # Without a lesson it may have several origins. Like a nogood's, they have been blamed.
        out.push(FIRST_NOGOOD if lesson == NO_LESSON else trail.conflict_origin)
        for index in range(trail.pending, trail.premises.size):
            out.push(self._discreet(trail.premises.at(index)))

    def _encode_trail(self, start: int, settled: bool, to_hub: bool, out: Vec) -> None:
        trail = self._trail
        entry_names = self._state.entry_names
        # The receiver has no entry that was never sent, unless this agent has rejected it.
        assert start <= entry_names.size or entry_names.size == trail.size
        out.push(start)
        for position in range(start, trail.size):
            entry = trail.entries.at(position)
            if position == entry_names.size:
                entry_names.push(self._names.export(entry.literal))
            out.push(entry_names.at(position))
            out.push(entry.origin)
            if settled and not to_hub and entry.level > 0:
                out.push(0)
                continue
            host = self._names.identity(lit.variable(entry.literal)).host
            count = packing.flagged(entry.reason_stop - entry.reason_start, entry.by_arc)
            lesson = self._lessons.of_entry(position) if settled and to_hub else NO_LESSON
            out.push(packing.pair(host + 1, packing.tagged(count, lesson)))
            for index in range(entry.reason_start, entry.reason_stop):
                out.push(self._discreet(trail.premises.at(index)))

    def _discreet(self, premise: Premise) -> Premise:
        """Strengthening a premise to its whole entry is always sound."""
        whole = lit.premise(lit.position(premise), 0, False)
        if premise == whole:
            return premise
        literal = self._trail.entries.at(lit.position(premise)).literal
        return whole if self._names.identity(lit.variable(literal)).private else premise

    def decode(self, payload: Reader, is_errand: bool) -> bool:
        """Catch up with a token. Returns False if that leaves a conflict pending.

        The token may bring one. Or its entries may contradict what only this agent knows, such as a
        domain, and the trail then ends before the first such entry.
        """
        state = self._state
        token = self.parser
        token.parse(payload)
        state.solver.serial = token.serial
        state.sync.rows.read(token.sync_rows)
        state.facts.merge(token.facts)
        state.truncate(token.trail_position)
        consistent = self._decode_trail(is_errand)
        state.log.catch_up(token.log_offset, token.nogoods, state.sync.least_log_words())
        state.take_logged(token.nogoods)
        if consistent and token.conflict.remaining():
            lesson = token.conflict.next()
            self._trail.fail(token.conflict.next())
            token.conflict.copy_to(self._trail.premises)
            self.lemmas.keep_conflict(lesson)
            return False
        if not (consistent or is_errand):
            state.sync.on_backjump(self._trail.size, False)
        return consistent

    def _decode_trail(self, is_errand: bool) -> bool:
        token = self.parser
        assert self._state.entry_names.size == self._trail.size == token.trail_position
        while token.next_entry():
            literal = self._names.literal_of(token.name)
            identity = self._names.identity(lit.variable(literal))
            if identity.host < 0:
                identity.host = token.host
            if is_errand and self._trail.bounds.is_false(literal):
                # The hub keeps the entry, so the conflict can name its position.
                self._trail.add_entry_reason(self._trail.size)
                self._trail.add_reason(lit.negation(literal))
                return self._trail.fail(FROM_DOMAIN)
            token.premises.copy_to(self._trail.premises)
            if not self._trail.push(literal, token.origin):
                return False
            self._trail.entries.at(self._trail.size - 1).by_arc = token.by_arc
            self._state.entry_names.push(token.name)
            if token.lesson != NO_LESSON:
                self.lemmas.keep_last_entry(token.lesson)
        return True
