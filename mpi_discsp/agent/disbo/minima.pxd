cimport cython

from mpi_discsp.agent.core.arrays cimport Arena
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.core.traces cimport Increments
from mpi_discsp.agent.disbo.conflict_table cimport ConflictTable
from mpi_discsp.agent.disbo.detection.rounds cimport Rounds


cdef class RealMinima:
    cdef public ConflictTable table
    cdef public Rounds rounds
    cdef public Increments increments
    cdef public long breakouts
    cdef public bint stuck
    cdef public bint raised

    cpdef hear_proposals(self, bint can_improve)
    cpdef after_proposals(self)
    cpdef hear_stuck(self, long place)
    cpdef after_values(self)
    cpdef bint after_detection(self, bint moving, bint raised) except -1
    cpdef bint is_local(self) except -1
    cpdef raise_weight(self, long c)
    cpdef count_step(self)


cdef class QuasiMinima(RealMinima):
    cdef Arena _arena
    cdef long* _stuck_in
    cdef bint _hopeful

    cpdef hear_proposals(self, bint can_improve)
    cpdef after_proposals(self)
    cpdef hear_stuck(self, long place)
    cpdef after_values(self)
    cpdef bint after_detection(self, bint moving, bint raised) except -1
    cpdef bint is_local(self) except -1
    @cython.locals(network=Network)
    cdef bint _has_stuck_owner(self, long c) except -1
