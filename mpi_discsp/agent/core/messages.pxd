cimport cython

from mpi_discsp.agent.core.arrays cimport Reader, Vec

cdef long HEADER_WORDS


@cython.final
cdef class Message:
    cdef long length
    cdef readonly long receiver
    cdef readonly long sender
    cdef readonly long tag
    cdef public long turn
    cdef public long nccc
    cdef readonly Reader payload

    cpdef read(self, Reader stream)
    cdef write_header(self, Vec out)
    cpdef write(self, Vec out)
    cpdef load(self, words)
    cpdef Message detached(self)
