cimport cython

cimport mpi_discsp.agent.core.packing as packing
from mpi_discsp.agent.constraints.cost_by_value cimport CostByValue
from mpi_discsp.agent.constraints.violation cimport Violation, Violations
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.core.domains cimport Domains

cdef long NO_DRAW


@cython.final
cdef class BestValue:
    cdef Domains _domains
    cdef Violations _violations
    cdef CostByValue costs
    cdef long best
    cdef long least
    cdef long rival_cost
    cdef long effort
    cdef Vec _deferred
    cdef Vec _weights
    cdef long _next_piece
    cdef long _pivot
    cdef Vec _firsts
    cdef Vec _lasts
    cdef bint _is_exact

    cdef reset(self, long x, long low, long high)
    cdef defer(self, long c, long place, long weight)
    cdef begin(self, long rival, long draw)
    cdef bint search(self, long effort) except -1
    cdef _push(self, long first, long last)
    cdef bint _precedes(self, long value, long other) except -1
    cdef _examine(self, long first, long last)
    cdef long _bound(self, long first, long last) except? -1
    @cython.locals(violation=Violation)
    cdef long _deferred_cost(self, long first, long last) except? -1
