cimport cython

from mpi_discsp.agent.core.arrays cimport Reader, Vec
from mpi_discsp.agent.lcg.solver cimport RestartPolicy

cdef long INFINITY, MAX_CLIQUE_SEARCHES, CLIQUE_SEARCH_SPACING, LANDMARKS, HOPS_RATIO


@cython.final
cdef class TokenPolicy:
    cdef RestartPolicy _restarts
    cdef long _first_clique_search
    cdef long _min_patience
    cdef long _thrift
    cdef long _first_settling_hops
    cdef public long effort
    cdef long clique_searches
    cdef long unchecked
    cdef long streak
    cdef bint summoned
    cdef long home
    cdef readonly Vec landmarks
    cdef long until_alarm
    cdef bint has_advanced
    cdef readonly bint settled
    cdef long settling_hops
    cdef public bint has_limit
    cdef long limit
    cdef public bint enumerates
    cdef long fixing

    cdef spend(self, long effort)
    cdef bint is_alarm_due(self) except -1
    cdef bint should_settle(self, long clock, long conflicts) except -1
    cdef bint is_clique_search_due(self, long conflicts) except -1
    cdef bint is_out_of_patience(self, long conflicts) except -1
    cdef set_landmarks(self, list variable_ids)
    cpdef write(self, Vec out)
    cpdef read(self, Reader reader)
    cpdef save(self, Vec out)
    cpdef restore(self, Reader reader)
