cimport cython

from mpi_discsp.agent.core.arrays cimport Reader, Vec

cdef long HEAD_WORDS


@cython.final
cdef class NogoodRecord:
    cdef public long serial
    cdef public long lbd
    cdef public Vec clause
    cdef public Vec resolved

    cpdef begin(self, long serial, long lbd)
    cpdef write(self, Vec out)
    cpdef bint read(self, Reader reader) except -1


@cython.final
cdef class NogoodLog:
    cdef long _max_words
    cdef public Vec words
    cdef public long start
    cdef public long missed

    cpdef long end(self) except? -1
    cpdef append(self, NogoodRecord record)
    cpdef drop_until(self, long offset)
    cpdef write_from(self, long offset, Vec out)
    cpdef catch_up(self, long offset, Reader records, long known_to_all)
