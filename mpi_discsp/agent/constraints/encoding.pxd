cimport cython

from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.lcg.encoder cimport Encoder
from mpi_discsp.agent.lcg.solver cimport Solver
from mpi_discsp.agent.lcg.variables cimport Variables


cdef class KindEncoder:
    cdef Encoder encoder
    cdef readonly Network network
    cdef public Variables variables

    cdef bint prepare(self, long c) except -1
    cpdef encode(self, long c)


@cython.final
cdef class NetworkEncoding:
    cdef Solver _solver
    cdef Encoder _encoder
    cdef dict _by_kind
    cdef long _encoded
    cdef long _closed

    @cython.locals(home=KindEncoder)
    cpdef bint proceed(self, long effort) except -1
    cdef long _effort(self) except? -1
