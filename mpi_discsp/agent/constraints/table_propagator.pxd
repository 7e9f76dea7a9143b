cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.constraints.table_rows cimport TableIndex, TableRows
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.core.domains cimport Domains
from mpi_discsp.agent.lcg.analysis cimport CoreTracker
from mpi_discsp.agent.lcg.encoder cimport Encoder
from mpi_discsp.agent.lcg.propagation cimport Propagator

cdef long ANY, INFINITY, NO_LITERAL, TRUE


cdef class TablePropagator(Propagator):
    cdef Domains _domains
    cdef CoreTracker _core
    cdef int* _scope
    cdef long _stamp
    cdef long _narrowest
    cdef long _unsupported
    cdef long _exclusions
    cdef TableIndex _index
    cdef bint _allowed
    cdef long _arity
    cdef long* _first_booleans
    cdef long* _first_slots
    cdef long* _fixing
    cdef long* _unsupported_at
    cdef int* _slot_groups

    @cython.final
    cdef _register(self, Encoder encoder, TableRows table)
    cdef bint propagate(self) except -1
    @cython.final
    cdef long _mark_possible(self) except? -1
    @cython.final
    cdef long _mark_values(self, long place) except? -1
    @cython.final
    cdef long _mark_range(self, long place) except? -1
    @cython.final
    cdef bint _visit_live_rows(self) except -1
    @cython.final
    cdef void _mark_supported(self, long cells) noexcept
    @cython.final
    cdef bint _filter(self, long place) except -1
    @cython.final
    cdef bint _tighten(self, long place, lit.VarView view) except -1
    @cython.final
    cdef _explain_groups(self, long place, long first, long stop)
    @cython.final
    cdef _explain_row(self, long cells, long skipped, long named)
    @cython.final
    cdef _add_whole(self, long place)
    @cython.final
    cdef bint _avoid(self, long cells) except -1
    @cython.final
    cdef lit.Lit _differing(self, long place, long cell) except? -1
