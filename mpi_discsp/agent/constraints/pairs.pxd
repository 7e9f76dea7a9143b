cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.core.domains cimport Domains
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.lcg.encoder cimport Encoder
from mpi_discsp.agent.lcg.variables cimport Variables

cdef long ENDLESS, FEW_CONFLICTS, LONG_SUPPORT


@cython.final
cdef class PairMatrix:
    cdef Encoder _encoder
    cdef Network _network
    cdef Domains _domains
    cdef Variables _variables
    cdef readonly long x
    cdef readonly long y
    cdef readonly long rows
    cdef readonly long columns
    cdef Vec _cells
    cdef long _allowed
    cdef object _relation

    cdef long count_pairs(self, long c) except? -1
    cpdef bint begin(self, long c, bint allowed) except -1
    cdef set(self, long row, long column, bint allowed)
    cdef long count_rarer(self) except? -1
    cpdef encode(self)
    cdef _encode_value(self, long x, long index, long y, long start, long step, bint must)
