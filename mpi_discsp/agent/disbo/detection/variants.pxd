from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.core.messages cimport Message
from mpi_discsp.agent.disbo.detection.detector cimport Detector
from mpi_discsp.agent.disbo.detection.rounds cimport Rounds

cdef long BRANCH, SUMMARY_WORDS, GATHER, CLIMB, DESCEND


cdef class StateDetection(Detector):
    cdef long cost(self) except? -1
    cdef bint proceed(self) except -1


cdef class PiggybackedDetection(StateDetection):
    cdef bint rides(self) except -1


cdef class BroadcastDetection(Detector):
    cdef long cost(self) except? -1
    cdef bint proceed(self) except -1


cdef class TreeDetection(Detector):
    cdef readonly long parent
    cdef Vec children
    cdef long _root
    cdef long _growth
    cdef long _heard

    cdef long cost(self) except? -1
    cdef bint proceed(self) except -1
    cdef _grow(self)
    cpdef receive(self, Message message)
    cpdef list save(self)
    cpdef restore(self, saved)
