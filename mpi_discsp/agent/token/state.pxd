cimport cython

from mpi_discsp.agent.core cimport packing
from mpi_discsp.agent.core.arrays cimport Reader, Vec
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.lcg cimport literals as lit
from mpi_discsp.agent.lcg.solver cimport Solver
from mpi_discsp.agent.lcg.trail cimport Trail
from mpi_discsp.agent.token.audience cimport Audience
from mpi_discsp.agent.token.facts cimport FactLog
from mpi_discsp.agent.token.names cimport Handles, VariableMap
from mpi_discsp.agent.token.nogood_log cimport NogoodLog, NogoodRecord
from mpi_discsp.agent.token.sync_table cimport SyncTable

cdef long MARKED_DECISION, MAX_SHARED_LBD


@cython.final
cdef class SolverState:
    cdef public Network network
    cdef public Solver solver
    cdef public Trail trail
    cdef public VariableMap names
    cdef public SyncTable sync
    cdef public Audience audience
    cdef public FactLog facts
    cdef public NogoodLog log
    cdef public Vec entry_names
    cdef public bint logging
    cdef public bint sharing
    cdef public Vec for_other_tokens
    cdef public Vec inbox
    cdef NogoodRecord _record
    cdef Vec _clause
    cdef Vec _resolved

    cdef _group_propagators_by_owner(self)
    cpdef trust_fixpoint_of(self, long agent)
    cpdef truncate(self, long size)
    cpdef backjump_to_root(self)
    cdef _announce_backjump(self, long size)
    cdef _forget_entries(self, long size)
    cpdef bint learn(self) except -1
    cpdef take_logged(self, Reader records)
    cpdef take_inbox(self)
    cdef _export(self, Vec literals, Vec names)
    cdef _import(self, Vec names, Vec literals)
    cdef _merge_private_bounds(self)
    cpdef all_nogoods(self)
    cdef _write_unit(self, lit.Lit literal, Vec out)
    cpdef root_origins(self)
    cpdef labelled(self)
