cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Arena, Vec
from mpi_discsp.agent.core.containers cimport IntMap
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.lcg.solver cimport Solver
from mpi_discsp.agent.lcg.trail cimport Trail
from mpi_discsp.agent.lcg.variables cimport Variables
from mpi_discsp.agent.token.names cimport VariableMap
from mpi_discsp.agent.token.sync_table cimport SyncTable

cdef long AUXILIARY, POSITIONS_PER_TICK


@cython.final
cdef class Audience:
    cdef Network _network
    cdef Trail _trail
    cdef Variables _variables
    cdef VariableMap _names
    cdef SyncTable _sync
    cdef long _noted
    cdef Arena _arena
    cdef int* _list_start
    cdef Vec _agents
    cdef IntMap _last_listed
    cdef int* _has_joined
    cdef readonly Vec joined
    cdef Vec _joined_at

    cdef on_backjump(self, long size)
    cdef note_new_entries(self, long clock)
    cdef _note_own_variable(self, long x, long position, long clock)
    cdef _list_agents(self, long x)
    cdef joined_rows(self)
    cdef restore_joined(self, rows)
