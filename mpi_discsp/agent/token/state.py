# cython: language_level=3
"""One agent's copy of a token's search: its solver, and what the protocol keeps beside that.

The holder's trail is the token's. Any other agent's trail agrees with the token's, entry for entry,
up to the size in its row of the sync table. So a reason, which is a list of positions, means the
same to everyone.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

import numpy as np

from mpi_discsp.agent.constraints.encoding import NetworkEncoding
from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.arrays import Reader, Vec
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.literals import ANNOUNCED, FOREIGN, FROM_DOMAIN, MARKED_DECISION
from mpi_discsp.agent.lcg.solver import Solver
from mpi_discsp.agent.lcg.trail import Trail
from mpi_discsp.agent.token.audience import Audience
from mpi_discsp.agent.token.facts import FactLog
from mpi_discsp.agent.token.gossip import Gossip
from mpi_discsp.agent.token.names import Handles, VariableMap
from mpi_discsp.agent.token.nogood_log import NogoodLog, NogoodRecord
from mpi_discsp.agent.token.sync_table import SyncTable
from mpi_discsp.model.arrays import IntArray

if TYPE_CHECKING:
    from mpi_discsp.agent.lcg.literals import Lit

ENCODING_SLICES: Final = 8  # A step of encoding is so much cheaper than one of propagation.
MAX_SHARED_LBD: Final = 8  # Other tokens get the nogoods up to this LBD.


class SolverState:
    def __init__(
        self, network: Network, handles: Handles, assignment: IntArray, tuning: Tuning
    ) -> None:
        self.network = network
        self.solver = Solver(network, assignment, packing.pair(network.agent + 1, 0), tuning)
        self._encoding = NetworkEncoding(self.solver)
        self.is_encoded = False
        self.trail: Trail = self.solver.trail
        self.names = VariableMap(network, self.solver.variables, handles)
        self.sync = SyncTable()
        self.audience = Audience(self.solver, self.names, self.sync)
        self.facts = FactLog(self.solver.core)
        self.log = NogoodLog(tuning.max_log_words)
        self.entry_names = Vec()  # These are the exported names of a prefix of the trail.
        self.logging = True  # It is False while there is nobody to tell of a nogood.
        self.sharing = False  # It is True once another token has come to this agent.
        self.for_other_tokens = Vec()  # These two hold nogood records.
        self.inbox = Vec()
        self.gossip: Gossip | None = None  # The hub of one copy among several has it.
        self._record = NogoodRecord()
        self._clause = Vec()
        self._resolved = Vec()

    def encode_slice(self) -> None:
        """The solver can be used once it `is_encoded`."""
        self.is_encoded = self._encoding.proceed(ENCODING_SLICES * self.solver.tuning.slice_effort)
        if self.is_encoded:
            self.names.identify_new_variables()
            self._group_propagators_by_owner()
            if self.solver.propagation.awakening.asleep > self.solver.tuning.few_precedences:
                self._share_awakening()

    def _share_awakening(self) -> None:
        """A variable's owner sees all the precedences on it, and so leads its awakening."""
        self.solver.propagation.forces_awakening = False
        for x in range(self.network.variables):
            if self.network.public[x]:
                role = ANNOUNCED if self.network.mine(x) else FOREIGN
                variable = lit.variable_of(lit.integer_view(x))
                self.solver.propagation.awakening.set_role(variable, role)

    def _group_propagators_by_owner(self) -> None:
        network = self.network
        number = 0
        for origin in self.solver.propagation.origins():
            c = packing.low(origin)
            owners = 0
            for at in range(network.scope_start[c], network.scope_start[c + 1]):
                owners |= packing.singleton(network.owner[network.scope[at]])
            self.solver.propagation.set_groups(number, owners)
            number += 1

    def trust_fixpoint_of(self, agent: int) -> None:
        """An agent has propagated the whole trail, so the propagators shared with it can rest.

        This only saves work. An agent whose number is too high for a bit mask saves none.
        """
        self.solver.propagation.exempt(packing.singleton(agent))

    def truncate(self, size: int) -> None:
        """Undo this agent's own trail, to follow a backjump that was made elsewhere."""
        self.solver.backtrack_to(size)
        self._forget_entries(size)

    def backjump_to_root(self) -> None:
        """Undo the token's trail as far as a restart does, which is usually to level 0."""
        self.backjump_to(self.solver.restarts.floor)

    def backjump_to(self, level: int) -> None:
        self._announce_backjump(self.trail.size_at(level))
        self.solver.backtrack_to(self.trail.size_at(level))

    def _announce_backjump(self, size: int) -> None:
        marked = size < self.trail.size and self.trail.origin_at(size) == MARKED_DECISION
        self.sync.on_backjump(size, marked)
        self._forget_entries(size)

    def _forget_entries(self, size: int) -> None:
        self.audience.on_backjump(size)
        self.entry_names.truncate(min(size, self.entry_names.size))

    def learn(self) -> bool:
        """Resolve the trail's conflict, and log its nogood. Returns False on a refutation."""
        analysis = self.solver.analysis
        is_open = self.solver.analyse_conflict()
        self.facts.log_new_blame()
        if not is_open:
            return False
        self._announce_backjump(self.solver.backjump_size())
        self.solver.learn()
        if self.gossip is not None:
            for index in range(analysis.nogood.size):
                self._clause.push(lit.negation(analysis.nogood.at(index)))
            self._offer_to_twins(analysis.lbd)
            self._clause.clear()
        if self.logging:
            self._record.begin(self.solver.serial, analysis.lbd)
            for index in range(analysis.nogood.size):
                self._record.clause.push(self.names.export(lit.negation(analysis.nogood.at(index))))
            self._export(analysis.resolved, self._record.resolved)
            self.log.append(self._record)
            if self.sharing and analysis.lbd <= MAX_SHARED_LBD:
                self._record.write(self.for_other_tokens)
        return True

    def take_logged(self, records: Reader) -> None:
        """Store the nogoods that this token has learned elsewhere, as if learned here."""
        record = self._record
        while record.read(records):
            self._import(record.clause, self._clause)
            self._import(record.resolved, self._resolved)
            self.solver.bump(self._clause, self._resolved)
            self._merge_private_bounds()
            serial = record.serial  # The offer to twins overwrites the record.
            if self.gossip is not None:
                self._offer_to_twins(record.lbd)
            self.solver.nogoods.add(self._clause, serial, record.lbd)

    def _offer_to_twins(self, lbd: int) -> None:
        assert self.gossip is not None
        record = self._record
        record.begin(0, lbd)
        for index in range(self._clause.size):
            record.clause.push(self.names.clear_name(self._clause.at(index)))
            if self.names.is_handle(record.clause.last()):
                return
        self.gossip.add(record)

    def announce_bounds(self) -> None:
        """Put the domains of this agent's public variables on the trail, for the hub's lemmas."""
        assert self.trail.decisions.size == 0
        for x in range(self.network.variables):
            is_told = self.network.public[x] and self.network.mine(x)
            if is_told and self.solver.variables.uses_bounds(x):
                view = lit.integer_view(x)
                self._announce(lit.at_least(view, self.network.domains.low(x)))
                self._announce(lit.at_least(lit.opposite(view), -self.network.domains.high(x)))

    def _announce(self, literal: Lit) -> None:
        if self.trail.bounds.at(lit.view(literal)).latest < 0:
            self.trail.push(literal, FROM_DOMAIN)

    def take_inbox(self) -> None:
        """Make the nogoods of another token, or of an earlier run, this token's own."""
        record = self._record
        records = Reader()
        records.open_vec(self.inbox, 0)
        while record.read(records):
            self._import(record.clause, self._clause)
            self._merge_private_bounds()
            if self._clause.size < 2:
                self.solver.propagation.start_over()
            self.solver.serial += 1
            if self.logging:
                record.begin(self.solver.serial, record.lbd)
                self._export(self._clause, record.clause)
                self.log.append(record)
            self.solver.nogoods.add(self._clause, self.solver.serial, record.lbd)
        self.inbox.clear()

    def _export(self, literals: Vec, names: Vec) -> None:
        for index in range(literals.size):
            names.push(self.names.export(literals.at(index)))

    def _import(self, names: Vec, literals: Vec) -> None:
        literals.clear()
        for index in range(names.size):
            literals.push(self.names.literal_of(names.at(index)))

    def _merge_private_bounds(self) -> None:
        """Two handles in a clause may turn out to be bounds of one private variable."""
        private = 0
        for index in range(self._clause.size):
            variable = lit.variable(self._clause.at(index))
            if variable <= self.network.variables and self.names.identity(variable).private:
                private += 1
        if private > 1:
            self.solver.nogoods.clauses.merge_views(self._clause)

    def all_nogoods(self) -> IntArray:
        """Return records of all nogoods and of the literals of level 0, under clear names."""
        clauses = self.solver.nogoods.clauses
        out = Vec()
        for position in range(self.trail.size_at(0)):
            self._write_unit(self.trail.literal_at(position), out)
        for index in range(clauses.units.size):
            self._write_unit(clauses.units.at(index), out)
        clause = 0
        while clause < clauses.arena.words.size:
            self._record.begin(0, clauses.arena.header(clause).lbd)
            literals = clauses.arena.literals(clause)
            for index in range(clauses.arena.header(clause).size):
                self._record.clause.push(self.names.clear_name(literals[index]))
            self._record.write(out)
            clause = clauses.arena.after(clause)
        return out.to_array()

    def _write_unit(self, literal: Lit, out: Vec) -> None:
        self._record.begin(0, 1)
        self._record.clause.push(self.names.clear_name(literal))
        self._record.write(out)

    def root_origins(self) -> IntArray:
        """Return what must be blamed if the literals of level 0 are used without their reasons."""
        origins = Vec()
        for position in range(self.trail.size_at(0)):
            if self.trail.origin_at(position) > 0:
                origins.push(self.trail.origin_at(position))
        return origins.to_array()

    def labelled(self) -> IntArray:
        """Return the ids of the variables that the trail bounds or labels above level 0."""
        ids = Vec()
        for position in range(self.trail.size_at(0), self.trail.size):
            variable_id = self.names.labelled_id(self.trail.literal_at(position))
            if variable_id >= 0:
                ids.push(variable_id)
        return np.unique(ids.to_array())
