cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.constraints.cost_by_value cimport CostByValue
from mpi_discsp.agent.constraints.encoding cimport KindEncoder
from mpi_discsp.agent.constraints.violation cimport Violation


cdef class ClauseViolation(Violation):
    cdef bint is_violated(self, long c) except -1
    cdef charge(self, long c, long place, long weight, CostByValue costs)
    @cython.final
    cdef bint _holds_without(self, long c, long skipped) except -1


cdef class ClauseEncoder(KindEncoder):
    cpdef encode(self, long c)
