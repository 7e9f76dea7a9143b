cimport cython

cimport mpi_discsp.agent.core.packing as packing
cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.constraints.encoding cimport NetworkEncoding
from mpi_discsp.agent.core.arrays cimport Reader, Vec
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.lcg.solver cimport Solver
from mpi_discsp.agent.lcg.trail cimport Trail
from mpi_discsp.agent.token.audience cimport Audience
from mpi_discsp.agent.token.facts cimport FactLog
from mpi_discsp.agent.token.gossip cimport Gossip
from mpi_discsp.agent.token.names cimport Handles, VariableMap
from mpi_discsp.agent.token.nogood_log cimport NogoodLog, NogoodRecord
from mpi_discsp.agent.token.sync_table cimport SyncTable

cdef long ANNOUNCED, FOREIGN, FROM_DOMAIN, MARKED_DECISION, ENCODING_SLICES, MAX_SHARED_LBD


@cython.final
cdef class SolverState:
    cdef readonly Network network
    cdef readonly Solver solver
    cdef NetworkEncoding _encoding
    cdef bint is_encoded
    cdef readonly Trail trail
    cdef readonly VariableMap names
    cdef SyncTable sync
    cdef Audience audience
    cdef readonly FactLog facts
    cdef readonly NogoodLog log
    cdef Vec entry_names
    cdef public bint logging
    cdef public bint sharing
    cdef Vec for_other_tokens
    cdef readonly Vec inbox
    cdef public Gossip gossip
    cdef NogoodRecord _record
    cdef Vec _clause
    cdef Vec _resolved

    cdef encode_slice(self)
    cdef _share_awakening(self)
    cdef _group_propagators_by_owner(self)
    cdef trust_fixpoint_of(self, long agent)
    cdef truncate(self, long size)
    cdef backjump_to_root(self)
    cdef backjump_to(self, long level)
    cdef _announce_backjump(self, long size)
    cdef _forget_entries(self, long size)
    cpdef bint learn(self) except -1
    cdef take_logged(self, Reader records)
    cdef _offer_to_twins(self, long lbd)
    cdef announce_bounds(self)
    cdef _announce(self, lit.Lit literal)
    cdef take_inbox(self)
    cdef _export(self, Vec literals, Vec names)
    cdef _import(self, Vec names, Vec literals)
    cdef _merge_private_bounds(self)
    cdef all_nogoods(self)
    cdef _write_unit(self, lit.Lit literal, Vec out)
    cdef root_origins(self)
    cpdef labelled(self)
