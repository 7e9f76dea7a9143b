cimport cython

cimport mpi_discsp.agent.core.packing as packing
from mpi_discsp.agent.constraints.cost_by_value cimport CostByValue
from mpi_discsp.agent.constraints.encoding cimport KindEncoder
from mpi_discsp.agent.constraints.pairs cimport PairMatrix
from mpi_discsp.agent.constraints.table_propagator cimport TablePropagator
from mpi_discsp.agent.constraints.table_rows cimport TableRows
from mpi_discsp.agent.constraints.violation cimport Violation
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.core.domains cimport Domains
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.lcg.encoder cimport Encoder

cdef long MOST_PAIRS, ANY, ROWS_PER_LOOK_UP


cdef class TableViolation(Violation):
    cdef TableRows _table
    cdef Vec _matches

    cdef bint check(self, long c) except -1
    cdef bint charge(self, long c, long place, long weight, CostByValue costs) except -1
    @cython.final
    cdef _find_matches(self, long c, long skipped)
    @cython.final
    cdef bint _look_up(self, long c, long skipped) except -1
    @cython.final
    cdef bint _matches_without(self, long c, long row, long skipped) except -1


cdef class TableEncoder(KindEncoder):
    cdef Domains _domains
    cdef TableRows _table
    cdef PairMatrix _matrix
    cdef Vec _rows
    cdef Vec _row_literals

    cpdef encode(self, long c)
    @cython.final
    cdef _mark_pairs(self, long x_cell, long y_cell)
    @cython.final
    cdef _encode_forbidden(self, long c)
    @cython.final
    cdef _encode_allowed(self, long c)
    @cython.final
    cdef _add_row(self, long c, long row)
    @cython.final
    cdef _require_supports(self, long x, long place)
    @cython.final
    cdef bint _is_possible(self, long c, long row) except -1
