cimport cython

from mpi_discsp.agent.core.arrays cimport Vec

cdef long AGENTS, CONTROL, MAX_UNTESTED_SENDS


@cython.final
cdef class MpiTransport:
    cdef object _comm
    cdef object _type
    cdef object _status
    cdef object _anything
    cdef object _test_some
    cdef list _requests
    cdef public list control

    cpdef send(self, long rank, words)
    cpdef send_control(self, long rank, list words)
    cdef _post(self, long rank, data, long tag)
    cpdef bint flush(self) except -1
    @cython.locals(source=cython.long, tag=cython.long, count=cython.long)
    cpdef bint poll(self, Vec inbox) except -1
