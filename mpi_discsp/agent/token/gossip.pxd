cimport cython

cimport mpi_discsp.agent.core.packing as packing
from mpi_discsp.agent.core.arrays cimport Reader, Vec
from mpi_discsp.agent.token.nogood_log cimport NogoodRecord
from mpi_discsp.agent.token.repeats cimport Repeats

cdef long MAX_REMEMBERED, LITERALS_PER_LEVEL


@cython.final
cdef class Gossip:
    cdef long _reach
    cdef long _volume
    cdef Vec _fresh
    cdef Vec _ranking
    cdef Repeats _repeats
    cdef NogoodRecord _record
    cdef readonly long imported

    cdef bint add(self, NogoodRecord record) except -1
    cdef _keep(self, NogoodRecord record)
    cpdef hear(self, Reader records, Vec inbox)
    cpdef tell(self, Vec out)
