cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.constraints.cost_by_value cimport CostByValue
from mpi_discsp.agent.constraints.encoding cimport KindEncoder
from mpi_discsp.agent.constraints.violation cimport Violation


cdef class ClauseViolation(Violation):
    cdef int* _true_literals

    cdef bint check(self, long c) except -1
    cdef update(self, long c, long place, long old)
    cdef bint is_violated(self, long c) except -1
    cdef bint charge(self, long c, long place, long weight, CostByValue costs) except -1
    @cython.final
    cdef long _wanted(self, long c, long place) except? -1


cdef class ClauseEncoder(KindEncoder):
    cpdef encode(self, long c)
