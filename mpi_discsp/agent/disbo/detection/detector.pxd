from mpi_discsp.agent.core.arrays cimport Arena, Reader
from mpi_discsp.agent.core.messages cimport Message
from mpi_discsp.agent.disbo.detection.rounds cimport Rounds

cdef long STATE, SUMMARY_WORDS


cdef class Detector:
    cdef readonly Rounds rounds
    cdef readonly long diameter
    cdef Arena _arena
    cdef long* summary
    cdef long stage

    cdef long cost(self) except? -1
    cpdef start(self)
    cdef bint proceed(self) except -1
    cpdef receive(self, Message message)
    cpdef merge(self, Reader payload)
    cdef tell(self, long receiver)
    cdef bint rides(self) except -1
    cpdef list save(self)
    cpdef restore(self, saved)
