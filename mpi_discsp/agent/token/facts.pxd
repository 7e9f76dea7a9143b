cimport cython

from mpi_discsp.agent.core.arrays cimport Reader, Vec
from mpi_discsp.agent.core.containers cimport IntMap
from mpi_discsp.agent.lcg.analysis cimport CoreTracker

cdef long HEAD_WORDS


@cython.final
cdef class FactLog:
    cdef CoreTracker _core
    cdef long _logged
    cdef Vec words
    cdef readonly list cliques
    cdef IntMap _known_cliques

    cdef log_new_blame(self)
    cpdef words_from(self, long offset)
    cpdef add_clique(self, clique)
    cpdef merge(self, Reader facts)
    cpdef merge_array(self, words)
