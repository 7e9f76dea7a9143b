cimport cython

from mpi_discsp.agent.constraints.cost_by_value cimport CostByValue
from mpi_discsp.agent.constraints.cumulative cimport CumulativeEncoder
from mpi_discsp.agent.constraints.encoding cimport KindEncoder
from mpi_discsp.agent.constraints.violation cimport Violation

cdef long UNASSIGNED


cdef class AllDifferentViolation(Violation):
    cdef bint is_violated(self, long c) except -1
    cdef bint accepts_partial(self) except -1
    cdef charge(self, long c, long place, long weight, CostByValue costs)
    @cython.final
    cdef bint _clashes_without(self, long c, long skipped) except -1


cdef class AllDifferentEncoder(KindEncoder):
    cpdef encode(self, long c)
    cpdef count_values(self, variables)
