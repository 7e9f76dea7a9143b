cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.constraints.encoding cimport KindEncoder

cdef long DIFFERENCE, NOT_EQUAL, TRUE


cdef class BinaryEncoder(KindEncoder):
    cpdef encode(self, long c)
    @cython.final
    cdef _keep_apart(self, long x, long y, long x_gap, long y_gap)
