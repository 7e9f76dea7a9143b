cimport cython

from mpi_discsp.agent.core.arrays cimport Arena, Vec


@cython.final
cdef class UniqueQueue:
    cdef Arena _arena
    cdef int* _has
    cdef Vec _items
    cdef long size

    cdef push(self, long item)
    cdef long pop(self) except? -1
    cdef long _gap(self) except? -1
    cdef sort(self)
    cdef save(self)
    cdef restore(self, items)


@cython.final
cdef class Doubts:
    cdef UniqueQueue constraints
    cdef UniqueQueue private
    cdef UniqueQueue public

    cdef bint remain(self) except -1
    cpdef dict save(self)
    cpdef restore(self, dict saved)
