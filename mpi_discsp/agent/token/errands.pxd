cimport cython

from mpi_discsp.agent.token.sync_table cimport SyncTable

cdef long MAX_CREDIT


@cython.final
cdef class Errands:
    cdef long _hub
    cdef SyncTable _sync
    cdef long _idle_price
    cdef long _review_period
    cdef long _credit
    cdef long _effort
    cdef long _row
    cdef long _rooted
    cdef long _conflicts
    cdef long _reported

    cdef begin(self, long effort)
    cdef visit_all_at_root(self)
    cdef long next_at_root(self) except? -1
    cdef long next_affordable(self, long effort, long entries) except? -1
    cdef _earn(self, long effort)
    cdef on_departure(self, long effort)
    cdef on_return(self, long effort, bint brought_news, bint brought_conflict)
    cdef bint is_in_vain(self) except -1
