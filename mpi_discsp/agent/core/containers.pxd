cimport cython

cimport mpi_discsp.agent.core.packing as packing
from mpi_discsp.agent.core.arrays cimport Arena

cdef long EMPTY


@cython.final
cdef class IntMap:
    cdef public long size
    cdef long _capacity
    cdef Arena _arena
    cdef long* _slots

    cpdef long get(self, long key) except? -1
    cpdef put(self, long key, long value)
    cdef long _find(self, long key) except? -1
    cdef _grow(self)


@cython.final
cdef class Heap:
    cdef public long size
    cdef readonly long capacity
    cdef Arena _arena
    cdef int* _items
    cdef int* _place
    cdef double* _priorities

    cpdef widen(self, long capacity)
    cpdef bint has(self, long item) except -1
    cpdef long top(self) except? -1
    cpdef double top_priority(self) except? -1
    cpdef put(self, long item, double priority)
    cpdef remove(self, long item)
    cpdef scale(self, double factor)
    cdef _settle(self, long at, long item, double priority)
    cdef bint _precedes(self, long at, long item, double priority) except -1
    cdef _shift(self, long source, long target)
