cimport cython

from mpi_discsp.agent.core.containers cimport IntMap
from mpi_discsp.agent.token.records cimport SyncRows

cdef long FEW_ROWS


@cython.final
cdef class SyncTable:
    cdef readonly SyncRows rows
    cdef IntMap _by_agent

    cpdef long find(self, long agent) except? -1
    cdef long row_of(self, long agent) except? -1
    cdef on_departure(self, long agent, long entries, long log_words, long fact_words)
    cdef mark_due(self, long agent, long position)
    cdef on_backjump(self, long size, bint was_global_fixpoint)
    cdef forget_contentment(self)
    cdef long least_log_words(self) except? -1
    cdef long next_due(self, long holder) except? -1
    cdef long next_discontent(self, long holder, long size) except? -1
