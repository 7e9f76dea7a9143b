cimport cython

from mpi_discsp.agent.constraints.cost_by_value cimport CostByValue
from mpi_discsp.agent.constraints.cumulative cimport CumulativeEncoder
from mpi_discsp.agent.constraints.encoding cimport KindEncoder
from mpi_discsp.agent.constraints.matching cimport HallCheck
from mpi_discsp.agent.constraints.profile cimport ProfileViolation

cdef long MIN_MATCHED


cdef class AllDifferentViolation(ProfileViolation):
    cdef load(self, long c)
    cdef charge_step(self, long step, long place, long weight, CostByValue costs)


cdef class AllDifferentEncoder(KindEncoder):
    cpdef encode(self, long c)
    cpdef bint is_listed(self, long c) except -1
    cpdef count_values(self, variables)
