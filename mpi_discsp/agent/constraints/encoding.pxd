cimport cython

from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.lcg.encoder cimport Encoder
from mpi_discsp.agent.lcg.solver cimport Solver
from mpi_discsp.agent.lcg.variables cimport Variables


cdef class KindEncoder:
    cdef Encoder encoder
    cdef readonly Network network
    cdef public Variables variables

    cpdef encode(self, long c)

@cython.locals(home=KindEncoder)
cpdef encode_network(Solver solver)
