# cython: language_level=3
"""One agent's copy of a token's search, and the steps that change it: decide, learn, cut."""

from __future__ import annotations

from typing import Final

from mpi_discsp.agent.core.arena import Arena, Longs
from mpi_discsp.agent.core.codes import LOW
from mpi_discsp.agent.core.containers import Vec
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.learning.analysis import Analysis
from mpi_discsp.agent.learning.brancher import Brancher
from mpi_discsp.agent.learning.catalog import Catalog, Handles
from mpi_discsp.agent.learning.encoder import Encoder
from mpi_discsp.agent.learning.engine import Engine
from mpi_discsp.agent.learning.layout import (
    AUXILIARY,
    ENTRY,
    HOST,
    LITERAL,
    NOGOOD,
    ORIGIN,
    PARENT,
    PRIVATE,
    RECORD,
    ROLE,
    SETTLED_DECISION,
)
from mpi_discsp.agent.learning.ledger import Ledger
from mpi_discsp.agent.learning.roster import Roster
from mpi_discsp.agent.learning.trail import Trail
from mpi_discsp.model.arrays import IntArray

# A record of the nogood log: these, the clause's literals, and other literals to make more active.
LENGTH: Final = 0
SERIAL: Final = 1
GLUE: Final = 2
SIZE: Final = 3
HEAD: Final = 4
MOST_LOGGED: Final = 2**19  # words; an agent that lags further misses nogoods, which is safe
SHORT: Final = 8  # the glue up to which a nogood goes to other tokens


class Replica:
    def __init__(self, network: Network, handles: Handles, assignment: IntArray) -> None:
        self.network = network
        self.engine = Engine(network, handles, assignment)
        self.trail: Trail = self.engine.trail
        self.catalog: Catalog = self.engine.catalog
        self.encoder = Encoder(self.engine)
        self.brancher = Brancher(self.catalog)
        self.ledger = Ledger()
        self.analysis = Analysis(self.trail, self.engine.nogoods, self.ledger)
        self.roster = Roster()
        self.log = Vec()
        self.log_start = 0  # the words dropped from its front
        self.serial = 0  # nogoods so far
        self.logging = True
        self.sharing = False
        self.shared = Vec()  # short nogoods, as records, for this agent's other tokens
        self.inbox = Vec()  # and theirs
        self.joined = Vec()  # time, variable
        self._arena = Arena()
        self._has_joined = self._arena.new_ints(self.network.variables, 0)
        self._audience_of = self._arena.new_ints(self.network.variables, -1)
        self._concerned = 0  # entries whose audience has been told
        self._agents = Vec()
        self.encoder.encode_all()

    def cut(self, size: int) -> None:
        """Undo the local trail."""
        self.brancher.before_cut(size)
        self.engine.cut(size)
        self._concerned = min(self._concerned, size)

    def jump_back(self, level: int) -> None:
        """Undo the token's trail."""
        size = self.trail.size_at(level)
        settled = size < self.trail.size and self.trail.field(size, ORIGIN) == SETTLED_DECISION
        self.cut(size)
        self.roster.cut(size, settled)

    def learn(self) -> bool:
        """Resolve the trail's conflict. False if that refutes the problem."""
        analysis = self.analysis
        if not analysis.analyse(self.serial):
            return False
        self.serial += 1
        self.jump_back(analysis.level)
        draft = self.engine.nogoods.clauses.draft
        for at in range(analysis.nogood.size):
            draft.push(self.trail.negation(analysis.nogood.data[at]))
            self.brancher.bump(draft.data[at])
            if at:
                self.trail.because_true(analysis.nogood.data[at])
        for at in range(analysis.met.size):
            self.brancher.bump(analysis.met.data[at])
        self.brancher.decay()
        self.trail.append(draft.data[0], NOGOOD - self.serial)
        self.publish(analysis.glue, analysis.met.size, self.sharing)
        return True

    def publish(self, glue: int, met: int, share: bool) -> None:
        """Store the drafted nogood, and log it for the other agents."""
        draft = self.engine.nogoods.clauses.draft
        log = self.log
        start = log.size
        if self.logging:
            log.push(HEAD + draft.size + met)
            log.push(self.serial)
            log.push(glue)
            log.push(draft.size)
            for at in range(draft.size):
                log.push(self.catalog.export(draft.data[at]))
            for at in range(met):
                log.push(self.catalog.export(self.analysis.met.data[at]))
            if share and glue <= SHORT:
                self.shared.extend(log.data, start, log.size)
        self.engine.nogoods.add(NOGOOD - self.serial, glue, self.serial)
        if log.size > MOST_LOGGED:
            self.drop_log(self.log_start + MOST_LOGGED // 2)

    def drop_log(self, until: int) -> None:
        log = self.log
        dropped = 0
        while self.log_start + dropped < until and dropped < log.size:
            dropped += log.data[dropped + LENGTH]
        for at in range(dropped, log.size):
            log.data[at - dropped] = log.data[at]
        log.size -= dropped
        self.log_start += dropped

    def take_logged(self, words: Longs, at: int, stop: int) -> None:
        """Store the nogoods that other agents have learned."""
        self.log.extend(words, at, stop)
        while at < stop:
            self._draft(words, at)
            draft = self.engine.nogoods.clauses.draft
            for item in range(draft.size):
                self.brancher.bump(draft.data[item])
            for item in range(at + HEAD + words[at + SIZE], at + words[at + LENGTH]):
                self.brancher.bump(self.catalog.literal_of(words[item]))
            self.brancher.decay()
            self._tidy_draft()
            self.engine.nogoods.add(
                NOGOOD - words[at + SERIAL], words[at + GLUE], words[at + SERIAL]
            )
            at += words[at + LENGTH]

    def take_inbox(self) -> None:
        """Make nogoods of another token, or of an earlier run, this token's own."""
        records = self.inbox
        at = 0
        while at < records.size:
            self._draft(records.data, at)
            self._tidy_draft()
            if self.engine.nogoods.clauses.draft.size < 2:
                self.engine.start_over()
            self.serial += 1
            self.publish(records.data[at + GLUE], 0, False)
            at += records.data[at + LENGTH]
        records.size = 0

    def _draft(self, words: Longs, at: int) -> None:
        for item in range(at + HEAD, at + HEAD + words[at + SIZE]):
            self.engine.nogoods.clauses.draft.push(self.catalog.literal_of(words[item]))

    def _tidy_draft(self) -> None:
        """Two handles may turn out to be bounds of one private variable."""
        draft = self.engine.nogoods.clauses.draft
        private = 0
        for at in range(draft.size):
            side = draft.data[at] & LOW
            if side < 2 * self.network.variables + 2 and self.catalog.get(side >> 1, PRIVATE):
                private += 1
        if private > 1:
            self.engine.nogoods.clauses.merge_sides()

    def records(self) -> IntArray:
        """All nogoods and the literals of level 0, as records that stay with this agent."""
        nogoods = self.engine.nogoods
        out = Vec()
        for position in range(self.trail.size_at(0)):
            self._record_unit(out, self.trail.field(position, LITERAL))
        for at in range(0, nogoods.clauses.units.size, 2):
            self._record_unit(out, nogoods.clauses.units.data[at])
        clause = 0
        while clause < nogoods.clauses.store.size:
            first = nogoods.first_literal(clause)
            self._begin_record(out, nogoods.after(clause) - first, nogoods.glue(clause))
            clause = nogoods.after(clause)
            for at in range(first, clause):
                out.push(self.catalog.spell(nogoods.clauses.store.data[at]))
        return out.to_array()

    def root_origins(self) -> IntArray:
        """What must be blamed if the literals of level 0 are used without their reasons."""
        origins = self.trail.entries.window(0, self.trail.size_at(0) * ENTRY)[ORIGIN::ENTRY]
        return origins[origins > 0]

    def _begin_record(self, out: Vec, size: int, glue: int) -> None:
        out.push(HEAD + size)
        out.push(0)
        out.push(glue)
        out.push(size)

    def _record_unit(self, out: Vec, literal: int) -> None:
        self._begin_record(out, 1, 1)
        out.push(self.catalog.spell(literal))

    def note_entries(self, now: int) -> None:
        """Mark as due the agents whom the new entries concern, and note who has joined the
        search."""
        records = self.catalog.records.data
        for position in range(self._concerned, self.trail.size):
            at = ((self.trail.entries.data[position * ENTRY + LITERAL] & LOW) >> 1) * RECORD
            x = records[at + PARENT]
            if records[at + HOST] != self.network.agent:
                if records[at + HOST] >= 0:
                    self.roster.concern(records[at + HOST], position)
            elif records[at + ROLE] == AUXILIARY:
                if x >= 0 and not records[at + PRIVATE]:
                    last = self.network.variable(x, self.network.arity(x) - 1)
                    self.roster.concern(self.network.owner[last], position)
            elif x >= 0:
                self._note_variable(x, position, now)
        self._concerned = self.trail.size

    def _note_variable(self, x: int, position: int, now: int) -> None:
        if self._audience_of[x] < 0:
            self._list_audience(x)
        if not self._has_joined[x] and self.trail.size_at(0) <= position:
            self._has_joined[x] = 1
            self.joined.push((now << 24) + min(position, (1 << 24) - 1))
            self.joined.push(x)
        at = self._audience_of[x]
        while self._agents.data[at] >= 0:
            self.roster.concern(self._agents.data[at], position)
            at += 1

    def _list_audience(self, x: int) -> None:
        network = self.network
        agents = self._agents
        self._audience_of[x] = agents.size
        for edge in range(network.edge_start[x], network.edge_start[x + 1]):
            c = network.edge_constraint[edge]
            for at in range(network.scope_start[c], network.scope_start[c + 1]):
                owner = network.owner[network.scope[at]]
                known = self._audience_of[x]
                while known < agents.size and agents.data[known] != owner:
                    known += 1
                if known == agents.size and owner != network.agent:
                    agents.push(owner)
        agents.push(-1)
