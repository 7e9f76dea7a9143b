cimport cython

from mpi_discsp.agent.core.arrays cimport Arena, Vec
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.lcg.variables cimport Variables
from mpi_discsp.agent.token.records cimport CliqueCandidates, CliqueMembers

cdef long DISJUNCTION, INFINITY, NOT_EQUAL, DIFFERENT


@cython.final
cdef class GreedyClique:
    cdef Network _network
    cdef Variables _variables
    cdef public long kind
    cdef public CliqueMembers members
    cdef readonly CliqueCandidates candidates
    cdef Vec _local
    cdef Arena _arena
    cdef int* _in_pool
    cdef long _pool_stamp
    cdef int* _adjacent
    cdef long _adjacent_stamp

    cpdef begin(self, long x, long kind)
    cpdef long grow(self) except? -1
    cdef long _gap(self, long x, long edge) except? -1
    cdef _add_candidate(self, long x)
    cdef long _best_candidate(self) except? -1
    cdef _find_candidates(self)
    cdef _pool_candidates(self)
    cdef long _mark_neighbours(self, long x) except? -1
    cdef _add_member(self, long chosen)
    cdef long _least_gap(self, long x) except? -1
