cimport cython

from mpi_discsp.agent.core cimport packing
from mpi_discsp.agent.core.arrays cimport Reader, Vec
from mpi_discsp.agent.lcg cimport literals as lit
from mpi_discsp.agent.lcg.trail cimport Trail
from mpi_discsp.agent.token.names cimport VariableMap
from mpi_discsp.agent.token.state cimport SolverState


@cython.final
cdef class TokenParser:
    cdef public Reader tour
    cdef public long serial
    cdef public Reader sync_rows
    cdef public Reader facts
    cdef public long log_offset
    cdef public Reader nogoods
    cdef public long trail_position
    cdef Reader _entries
    cdef public long name
    cdef public lit.Origin origin
    cdef public long host
    cdef public Reader premises

    cpdef parse(self, Reader payload)
    cpdef bint next_entry(self) except -1


@cython.final
cdef class TokenCodec:
    cdef SolverState _state
    cdef Trail _trail
    cdef VariableMap _names
    cdef public TokenParser parser

    cpdef encode(self, long receiver, Vec tour, Vec out)
    cdef _encode_trail(self, long start, Vec out)
    cdef lit.Premise _discreet(self, lit.Premise premise) except? -1
    cpdef bint decode(self, Reader payload) except -1
    cdef bint _decode_trail(self) except -1
