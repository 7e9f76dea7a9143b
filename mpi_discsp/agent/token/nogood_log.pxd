cimport cython

from mpi_discsp.agent.core.arrays cimport Reader, Vec

cdef long HEAD_WORDS


@cython.final
cdef class NogoodRecord:
    cdef readonly long serial
    cdef long lbd
    cdef readonly Vec clause
    cdef readonly Vec resolved

    cpdef begin(self, long serial, long lbd)
    cpdef write(self, Vec out)
    cpdef bint read(self, Reader reader) except -1


@cython.final
cdef class NogoodLog:
    cdef long _max_words
    cdef Vec words
    cdef readonly long start
    cdef readonly long missed

    cdef long end(self) except? -1
    cpdef append(self, NogoodRecord record)
    cdef drop_until(self, long offset)
    cdef write_from(self, long offset, Vec out)
    cdef catch_up(self, long offset, Reader records, long known_to_all)
