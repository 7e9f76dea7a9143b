cimport cython

cimport mpi_discsp.agent.core.packing as packing
from mpi_discsp.agent.core.arrays cimport Arena, Vec
from mpi_discsp.agent.core.containers cimport Heap
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.disbo.conflict_table cimport ConflictTable
from mpi_discsp.agent.disbo.ghosts cimport Ghosts

cdef long SLICE, PUBLIC_EFFORT


@cython.final
cdef class Moves:
    cdef ConflictTable _table
    cdef Network _network
    cdef Ghosts _ghosts
    cdef Arena _arena
    cdef Heap _improvable
    cdef int* _listed
    cdef Vec _rivals
    cdef Vec proposers
    cdef public long count
    cdef bint may_improve
    cdef long _cycle_end
    cdef long _public_end

    cdef initialise(self)
    cdef announce_values(self)
    cpdef save(self)
    cpdef recover(self, gains, stale)
    cdef begin_cycle(self, long effort)
    cdef bint revise_private(self) except -1
    cdef long _rate(self, long x) except? -1
    cdef _note_gain(self, long x)
    cdef begin_public(self)
    cdef bint rate_public(self) except -1
    cdef bint _has_rated_enough(self) except -1
    cdef _drop_idle_proposers(self)
    cdef propose(self)
    cdef hear_proposal(self, long ghost, long gain)
    cdef move_winners(self)
    cdef _move(self, long x)
    cdef bint _wins(self, long x) except -1
    cdef bint _is_beaten_in(self, long c, long place) except -1
    cdef bint _beats(self, long y, long x) except -1
