cimport mpi_discsp.agent.core.packing as packing
cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.token.roaming cimport RoamingSearch

cdef long ENDLESS, POOL_GROWTH


cdef class RoundSearch(RoamingSearch):
    cdef long _copy
    cdef long _copies
    cdef bint _awaits_twins
    cdef object _twins

    cpdef join(self, twins)
    cpdef begin(self, long focus, long effort)
    cdef _start_from(self, long focus, long effort)
    cdef _rank_by_weights(self, long focus)
    cdef _advance(self)
    cdef _decide(self, lit.Lit literal, lit.Origin origin)
    cdef bint _is_waiting(self) except -1
    cdef _set_alarm(self)
    cdef _on_alarm(self)
    cdef _end_round(self)
    cdef lit.Lit _side_of_copy(self, lit.Lit literal) except? -1
