cimport cython

from mpi_discsp.agent.core.arrays cimport Reader, Vec
from mpi_discsp.agent.core.containers cimport IntMap
from mpi_discsp.agent.core.messages cimport Message
from mpi_discsp.agent.core.outbox cimport Outbox


@cython.final
cdef class Rounds:
    cdef public Outbox outbox
    cdef public object team
    cdef readonly long links
    cdef readonly Vec neighbours
    cdef IntMap _places
    cdef public long turn
    cdef long missing
    cdef Vec early
    cdef Vec due
    cdef Vec _still_early
    cdef Reader _stream
    cdef Message _message

    cpdef long place_of(self, long neighbour) except? -1
    cpdef begin(self, long expected)
    cdef keep(self, Message message)
