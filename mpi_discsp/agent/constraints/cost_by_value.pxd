cimport cython

cimport mpi_discsp.agent.core.packing as packing
from mpi_discsp.agent.core.arrays cimport Arena, Vec
from mpi_discsp.agent.core.domains cimport Domains

cdef long INFINITY, NARROW


@cython.final
cdef class CostByValue:
    cdef Domains _domains
    cdef Arena _arena
    cdef long* _cells
    cdef Vec _corners
    cdef Vec _constant_changes
    cdef Vec _slope_changes
    cdef long _x
    cdef bint _narrow
    cdef long _least
    cdef readonly long low
    cdef readonly long high
    cdef long best

    cdef reset(self, long x)
    cpdef add(self, long first, long last, long cost, long slope)
    cdef add_ridge(self, long first, long last, long height, long slope)
    cdef _corner(self, long value, long constant, long slope)
    cdef long gain(self, long current) except? -1
    cdef _offer(self, long value, long cost)
    cdef long _sweep(self, long current) except? -1
