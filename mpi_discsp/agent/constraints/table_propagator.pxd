cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.constraints.table_rows cimport TableIndex, TableRows
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.lcg.encoder cimport Encoder
from mpi_discsp.agent.lcg.propagation cimport Propagator
from mpi_discsp.agent.lcg.variables cimport Variables

cdef long ANY, INFINITY, NO_LITERAL, TRUE


cdef class TablePropagator(Propagator):
    cdef Network _network
    cdef Variables _variables
    cdef long _c
    cdef TableRows _table
    cdef TableIndex _index
    cdef int* _scope
    cdef long* _first_slots
    cdef int* _residues
    cdef long* _fixed
    cdef long* _chosen
    cdef long _support
    cdef Vec _reason
    cdef long _stamp
    cdef long* _slot_stamps
    cdef long* _place_stamps

    @cython.final
    cdef register(self, Encoder encoder)
    @cython.final
    cdef bint _is_listed(self, long place) except -1
    cdef bint propagate(self) except -1
    @cython.final
    cdef long _note_fixed_values(self) except? -1
    @cython.final
    cdef bint _filter_values(self, long place) except -1
    @cython.final
    cdef bint _tighten(self, long place, lit.VarView view) except -1
    @cython.final
    cdef bint _has_support(self, long place, long value) except -1
    @cython.final
    cdef bint _has_value(self, long row, long place, long value) except -1
    @cython.final
    cdef bint _find_in_group(self, long group, long place) except -1
    @cython.final
    cdef bint _is_alive(self, long row, long skipped) except -1
    @cython.final
    cdef long _fixed_against(self, long row, long skipped, bint must_be_named) except? -2
    @cython.final
    cdef lit.Lit _ruling_out(self, long place, long cell) except? -2
    @cython.final
    cdef _begin_reason(self)
    @cython.final
    cdef _explain_group(self, long group, long place)
    @cython.final
    cdef _explain_row(self, long row, long skipped)
    @cython.final
    cdef bint _is_named(self, long place, long cell) except -1
    @cython.final
    cdef _add_ruling_out(self, long place, long cell)
    @cython.final
    cdef _add_fixed(self, long place)
    @cython.final
    cdef _add_bounds(self, long place)
    @cython.final
    cdef bint _conclude(self, lit.Lit literal) except -1
    @cython.final
    cdef bint _exclude_forbidden(self) except -1
    @cython.final
    cdef lit.Lit _avoiding(self, long place, long cell) except? -1
