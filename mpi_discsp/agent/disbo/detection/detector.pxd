from mpi_discsp.agent.core.arrays cimport Arena, Reader
from mpi_discsp.agent.core.messages cimport Message
from mpi_discsp.agent.disbo.detection.rounds cimport Rounds

cdef long STATE, SUMMARY_WORDS


cdef class Detector:
    cdef public Rounds rounds
    cdef public long diameter
    cdef Arena _arena
    cdef long* summary
    cdef public long stage

    cpdef long cost(self) except? -1
    cpdef start(self)
    cpdef bint proceed(self) except -1
    cpdef receive(self, Message message)
    cpdef merge(self, Reader payload)
    cpdef tell(self, long receiver)
    cpdef bint rides(self) except -1
    cpdef list save(self)
    cpdef restore(self, saved)
