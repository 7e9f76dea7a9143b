cimport cython

cimport mpi_discsp.agent.core.packing as packing
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.core.containers cimport IntMap

cdef long HASH_RANGE


@cython.final
cdef class Repeats:
    cdef long _capacity
    cdef IntMap _seen

    cdef bint is_new(self, Vec clause) except -1
