cimport cython

from mpi_discsp.agent.constraints.cost_by_value cimport CostByValue
from mpi_discsp.agent.core.arrays cimport Arena
from mpi_discsp.agent.core.network cimport Network


cdef class Violation:
    cdef readonly Network network
    cdef readonly bint graded
    cdef Arena arena
    cdef int* values
    cdef long effort

    cdef bint check(self, long c) except -1
    cdef update(self, long c, long place, long old)
    cdef bint is_violated(self, long c) except -1
    cdef bint charge(self, long c, long place, long weight, CostByValue costs) except -1
    cdef bint charge_clashes(self, long c, long place, CostByValue costs) except -1
    cdef long least_cost(self, long c, long place, long low, long high) except? -1
    cdef bint takes_part(self, long c, long place) except -1
    cdef bint accepts_partial(self) except -1
    @cython.final
    cdef long value(self, long c, long place) except? -1
    @cython.final
    cdef long take_effort(self) except? -1


@cython.final
cdef class Violations:
    cdef Network _network
    cdef object _values
    cdef bint _graded
    cdef dict _by_kind

    cpdef Violation of(self, long c)
