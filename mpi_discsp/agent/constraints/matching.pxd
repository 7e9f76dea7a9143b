cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.core.containers cimport IntMap
from mpi_discsp.agent.core.domains cimport Domains
from mpi_discsp.agent.lcg.propagation cimport Propagator, Throttle
from mpi_discsp.agent.lcg.variables cimport Variables

cdef long UNASSIGNED, TRUE


cdef class HallCheck(Propagator):
    cdef Domains _domains
    cdef Variables _variables
    cdef long _size
    cdef int* _scope
    cdef bint _listed
    cdef int* _matched
    cdef IntMap _holders
    cdef bint _has_matched
    cdef Throttle _throttle
    cdef Vec _reached
    cdef long _stamp
    cdef long* _stamps
    cdef int* _wanted_by

    cdef bint propagate(self) except -1
    @cython.final
    cdef bint _repair(self) except -1
    @cython.final
    cdef bint _is_possible(self, long x, long value) except -1
    @cython.final
    cdef long _holder(self, long value) except? -2
    @cython.final
    cdef bint _augment(self, long start) except -1
    @cython.final
    cdef _reach(self, long place, long wanted_by)
    @cython.final
    cdef bint _try_values(self, long place, long first, long last) except -1
    @cython.final
    cdef _shift_along_path(self, long place, long value)
    @cython.final
    cdef bint _fail(self) except -1
    cdef _explain_loss(self, long x, long number)
