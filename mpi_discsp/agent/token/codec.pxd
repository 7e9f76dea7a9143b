cimport cython

cimport mpi_discsp.agent.core.packing as packing
cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Reader, Vec
from mpi_discsp.agent.lcg.trail cimport Trail
from mpi_discsp.agent.token.names cimport VariableMap
from mpi_discsp.agent.token.state cimport SolverState


@cython.final
cdef class TokenParser:
    cdef readonly Reader tour
    cdef readonly long serial
    cdef Reader sync_rows
    cdef readonly Reader facts
    cdef long log_offset
    cdef readonly Reader nogoods
    cdef readonly long trail_position
    cdef Reader _entries
    cdef readonly long name
    cdef readonly lit.Origin origin
    cdef public long host
    cdef bint by_arc
    cdef readonly Reader premises

    cpdef parse(self, Reader payload)
    cpdef bint next_entry(self) except -1


@cython.final
cdef class TokenCodec:
    cdef SolverState _state
    cdef Trail _trail
    cdef VariableMap _names
    cdef TokenParser parser

    cpdef encode(self, long receiver, Vec tour, Vec out)
    cdef _encode_trail(self, long start, Vec out)
    cdef lit.Premise _discreet(self, lit.Premise premise) except? -1
    cpdef bint decode(self, Reader payload) except -1
    cdef bint _decode_trail(self) except -1
