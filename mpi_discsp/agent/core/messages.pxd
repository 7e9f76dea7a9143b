cimport cython

from mpi_discsp.agent.core.arrays cimport Reader, Vec

cdef long HEADER_WORDS


@cython.final
cdef class Message:
    cdef public long length
    cdef public long receiver
    cdef public long sender
    cdef public long tag
    cdef public long turn
    cdef public long nccc
    cdef public Reader payload

    cpdef read(self, Reader stream)
    cpdef write_header(self, Vec out)
    cpdef write(self, Vec out)
    cpdef load(self, words)
    cpdef Message detached(self)
