cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.core.domains cimport Domains
from mpi_discsp.agent.core.intervals cimport Intervals
from mpi_discsp.agent.lcg.propagation cimport Propagator

cdef long SURELY_FALSE, SURELY_TRUE, UNKNOWN, WORDS_PER_CHECK, MAX_RELAXED_VARIABLES


cdef class ShavingPropagator(Propagator):
    cdef Domains _domains
    cdef Intervals _intervals
    cdef long _node
    cdef long _unwanted
    cdef Vec _places
    cdef public Vec variables

    cdef bint propagate(self) except -1
    @cython.final
    cdef lit.VarView _view(self, long item) except? -1
    @cython.final
    cdef _assume_all_bounds(self)
    @cython.final
    cdef _assume_bounds(self, long item)
    @cython.final
    cdef bint _excludes(self, long item, lit.VarView view, long low, long high) except -1
    @cython.final
    cdef bint _shave(self, long item, lit.VarView view) except -1
    @cython.final
    cdef _explain(self, long skipped)
