from mpi_discsp.agent.core.search cimport SearchContext
from mpi_discsp.agent.disbt.weight_order cimport WeightOrder

cdef long CALLER, FIRST


cdef class DegreeOrder(WeightOrder):
    cdef int* _degree
    cdef int* _by_degree
    cdef long _passed

    cpdef start(self, long focus)
    cdef long _sum_with(self, long x, long c) except? -1
    cdef long _bid(self) except? -1
    cdef _take_own_root(self)
    cdef long _greatest_left(self) except? -1
