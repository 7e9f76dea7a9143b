cimport cython

from mpi_discsp.agent.constraints.cost_by_value cimport CostByValue
from mpi_discsp.agent.core.arrays cimport Arena, Vec
from mpi_discsp.agent.core.network cimport Network


cdef class Violation:
    cdef readonly Network network
    cdef readonly bint graded
    cdef Arena _arena
    cdef int* values
    cdef Vec scratch

    cdef bint is_violated(self, long c) except -1
    cdef charge(self, long c, long place, long weight, CostByValue costs)
    cdef bint accepts_partial(self) except -1
    cpdef long effort(self, long c) except? -1
    cpdef long value(self, long c, long place) except? -1
    cdef charge_scratch(self, long cost, CostByValue costs)


@cython.final
cdef class Violations:
    cdef Network _network
    cdef object _values
    cdef bint _graded
    cdef dict _by_kind

    cpdef Violation of(self, long c)
