cimport cython

from mpi_discsp.agent.core.arrays cimport Arena
from mpi_discsp.agent.core.traces cimport Increments
from mpi_discsp.agent.disbo.conflict_table cimport ConflictTable
from mpi_discsp.agent.disbo.detection.rounds cimport Rounds


cdef class RealMinima:
    cdef readonly ConflictTable table
    cdef readonly Rounds rounds
    cdef readonly Increments increments
    cdef public long breakouts
    cdef bint stuck
    cdef public bint raised

    cdef hear_proposals(self, bint can_improve)
    cdef after_proposals(self)
    cdef hear_stuck(self, long place)
    cdef after_values(self)
    cdef bint after_detection(self, bint moving, bint raised) except -1
    cdef bint is_local(self) except -1
    cpdef raise_weight(self, long c)
    cdef count_step(self)


cdef class QuasiMinima(RealMinima):
    cdef Arena _arena
    cdef long* _stuck_in
    cdef bint _hopeful

    cdef hear_proposals(self, bint can_improve)
    cdef after_proposals(self)
    cdef hear_stuck(self, long place)
    cdef after_values(self)
    cdef bint after_detection(self, bint moving, bint raised) except -1
    cdef bint is_local(self) except -1
    cdef bint _has_stuck_owner(self, long c) except -1
