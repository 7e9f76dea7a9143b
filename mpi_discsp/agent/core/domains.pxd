cimport cython

cimport mpi_discsp.agent.core.packing as packing
from mpi_discsp.agent.core.arrays cimport Arena

cdef long INFINITY


@cython.final
cdef class Domains:
    cdef Arena _arena
    cdef int* _of
    cdef long* _first
    cdef long* _sizes
    cdef long* _lows
    cdef long* _highs
    cdef long* _before

    cpdef long low(self, long x) except? -1
    cpdef long high(self, long x) except? -1
    cpdef long size(self, long x) except? -1
    cdef bint has_gaps(self, long x) except -1
    cdef long number(self, long x) except? -1
    cpdef long ceiling(self, long x, long value) except? -1
    cpdef long floor(self, long x, long value) except? -1
    cpdef long index_of(self, long x, long value) except? -1
    cpdef long value_at(self, long x, long index) except? -1
    cdef long _reaching(self, long x, long value) except? -1
