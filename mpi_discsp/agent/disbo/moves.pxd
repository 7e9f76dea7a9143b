cimport cython

from mpi_discsp.agent.core cimport packing
from mpi_discsp.agent.core.arrays cimport Arena, Vec
from mpi_discsp.agent.core.containers cimport Heap
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.disbo.conflict_table cimport ConflictTable
from mpi_discsp.agent.disbo.ghosts cimport Ghosts

cdef long SLICE, SEED_SALT


@cython.final
cdef class Moves:
    cdef ConflictTable _table
    cdef Network _network
    cdef Ghosts _ghosts
    cdef Arena _arena
    cdef Heap _improvable
    cdef int* _listed
    cdef Vec _rivals
    cdef public Vec proposers
    cdef public long count

    cpdef initialise(self, long seed)
    cpdef announce_values(self)
    cpdef recover(self, stale)
    cpdef bint revise_private(self) except -1
    cpdef rate_public(self)
    cpdef propose(self)
    cpdef hear_proposal(self, long ghost, long gain)
    cpdef move_winners(self)
    cdef _move(self, long x)
    cdef bint _wins(self, long x) except -1
    cdef bint _beats(self, long y, long x) except -1
