cimport cython

cimport mpi_discsp.agent.core.packing as packing
from mpi_discsp.agent.core.arrays cimport Arena

cdef long ENDLESS, VIOLATED, FIRST_SWEEPS, REPAIR_SWEEPS, LEAST_WEIGHT, CELLS_PER_CHECK, CHANCES
cdef double HOTTEST, COLDEST


@cython.final
cdef class TableAnnealing:
    cdef Arena _arena
    cdef long _variables
    cdef long _factors
    cdef list _domains
    cdef object _domain_of
    cdef long* _sizes
    cdef long* _places
    cdef object _best
    cdef long* _best_places
    cdef long _best_cost
    cdef readonly bint has_proposal
    cdef long* _cell_of
    cdef long* _weights
    cdef long _cost
    cdef long _violations
    cdef long _sweeps
    cdef long _sweeps_left
    cdef long _draw
    cdef double* _tolerances
    cdef double _scale
    cdef long* _first_cell
    cdef long* _cells
    cdef long* _first_edge
    cdef long* _edge_table
    cdef long* _edge_stride

    cdef _store(self, list factors)
    cdef inline long _random(self, long bound) except? -1
    cpdef compare_with(self, values)
    cdef _go_to(self, places)
    cdef inline void _count(self, long cell, long sign) noexcept
    cdef _keep_as_best(self)
    cpdef take_proposal(self)
    cpdef long step(self) except 0
    cdef _begin_round(self)
    cdef inline double _price(self, long table, long cell) noexcept
    cdef _try_move(self, long x, double temperature)
