cimport cython

cimport mpi_discsp.agent.core.packing as packing
cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Arena, Vec
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.lcg.solver cimport Solver

cdef long ENDLESS, INFINITY, SCATTERED, CONNECTED, CONSECUTIVE, SIMULTANEOUS, SHAPES, NO_SHAPE
cdef long CONFLICTS, DEAD_ENDS, MAX_FOLLOWED, EXTRA_TIME_DRAWS, JUMP_ODDS
cdef long CONDITION, SOURCE, GAP, TARGET, ORDER_WORDS
cdef double FIRST_FREEDOM, GROWTH


@cython.final
cdef class Neighbourhoods:
    cdef Arena _arena
    cdef Solver _solver
    cdef Network _network
    cdef int* _is_task
    cdef int* _values
    cdef long* _freed_in
    cdef int* _has_order
    cdef double* _freedom
    cdef Vec _orders
    cdef Vec _candidates
    cdef Vec _shuffled
    cdef Vec _by_time
    cdef Vec _freed
    cdef long _draw
    cdef long _visits
    cdef long _shape
    cdef long _conflicts
    cdef long _dead_ends
    cdef long _checks
    cdef long _debt
    cdef bint _was_inside
    cdef long _window_start
    cdef long fixed_levels

    cdef _list_candidates(self)
    cdef long _integer(self, long at) except? -2
    cdef centre_on(self, values)
    cdef long _random(self, long bound) except? -1
    cdef leave(self)
    cdef bint enter(self, long share) except -1
    cdef bint ends_with_conflict(self, long level) except -1
    @cython.locals(size=cython.long, count=cython.long, first=cython.long)
    cdef _free_variables(self)
    cdef _free(self, long x)
    cdef bint _is_free(self, long x) except -1
    cdef _spread(self, long count)
    cdef _fix_others(self, Vec guide)
    cdef bint _serves_free_task(self, long x) except -1
    cdef _fix_orders(self, Vec guide)
