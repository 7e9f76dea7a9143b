cimport cython

cimport mpi_discsp.agent.core.packing as packing
cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Reader, Vec
from mpi_discsp.agent.lcg.trail cimport Trail
from mpi_discsp.agent.token.lemmas cimport Lemmas
from mpi_discsp.agent.token.lessons cimport Lessons
from mpi_discsp.agent.token.names cimport VariableMap
from mpi_discsp.agent.token.state cimport SolverState

cdef long FIRST_NOGOOD, FROM_DOMAIN, NO_LESSON


@cython.final
cdef class TokenParser:
    cdef readonly Reader tour
    cdef readonly long serial
    cdef Reader sync_rows
    cdef readonly Reader facts
    cdef long log_offset
    cdef readonly Reader nogoods
    cdef readonly Reader conflict
    cdef readonly long trail_position
    cdef Reader _entries
    cdef readonly long name
    cdef readonly lit.Origin origin
    cdef public long host
    cdef bint by_arc
    cdef long lesson
    cdef readonly Reader premises

    cpdef parse(self, Reader payload)
    cpdef bint next_entry(self) except -1


@cython.final
cdef class TokenCodec:
    cdef SolverState _state
    cdef long _hub
    cdef Lessons _lessons
    cdef Lemmas lemmas
    cdef Trail _trail
    cdef VariableMap _names
    cdef TokenParser parser

    cdef encode(self, long receiver, Vec tour, bint settled, bint conflicted, Vec out)
    cdef _blame(self, lit.Origin origin)
    cdef _encode_conflict(self, Vec out)
    cdef _encode_trail(self, long start, bint settled, bint to_hub, Vec out)
    cdef lit.Premise _discreet(self, lit.Premise premise) except? -1
    cdef bint decode(self, Reader payload, bint is_errand) except -1
    cdef bint _decode_trail(self, bint is_errand) except -1
