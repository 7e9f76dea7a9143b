cimport cython

cimport mpi_discsp.agent.lcg.records as records
cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.core.containers cimport IntMap
from mpi_discsp.agent.lcg.clauses cimport ClauseDatabase
from mpi_discsp.agent.lcg.trail cimport Trail

cdef long FIRST_NOGOOD, MAX_LBD, CONFLICTS_PER_LEVEL


@cython.final
cdef class NogoodStore:
    cdef readonly ClauseDatabase clauses
    cdef IntMap _by_origin
    cdef long _limit
    cdef long _max_limit
    cdef long _max_words

    cpdef add(self, Vec literals, long serial, long lbd)
    cdef mark_used(self, lit.Origin origin, long serial)
    cdef long _score(self, records.ClauseHeader* header) except? -1
    cdef _reduce_nogoods(self)
