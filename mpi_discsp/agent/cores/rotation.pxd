cimport cython

from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.disbo.conflict_table cimport ConflictTable

cdef long OPEN, NEEDED


@cython.final
cdef class Rotation:
    cdef ConflictTable _table
    cdef Network _network
    cdef Vec _path
    cdef Vec _places
    cdef readonly Vec changed
    cdef Vec _former_values

    cpdef mark(self, needed)
    cpdef change(self, long x, long value)
    cpdef bint improve(self, long x) except -1
    cpdef long enter(self) except? -1
    cpdef long advance(self) except? -1
    cpdef rewind(self)
    cdef _undo(self)
