cimport cython

cimport mpi_discsp.agent.core.packing as packing
from mpi_discsp.agent.constraints.cost_by_value cimport CostByValue
from mpi_discsp.agent.constraints.violation cimport Violation, Violations
from mpi_discsp.agent.core.arrays cimport Arena, Vec
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.core.outbox cimport Outbox

cdef long INFINITY, PUBLIC, STALE, GHOST, CONFLICT, BATCH, FITS_CACHE


@cython.final
cdef class ConflictTable:
    cdef Arena _arena
    cdef readonly Network network
    cdef public Outbox outbox
    cdef readonly bint graded
    cdef readonly object assignment
    cdef public object weights
    cdef int* value
    cdef int* weight
    cdef long* gain
    cdef int* best
    cdef public Vec violated
    cdef readonly long violations
    cdef readonly long heaviest
    cdef public long raises
    cdef public long effort
    cdef readonly Vec stale_private
    cdef Vec stale_public
    cdef int* _standing
    cdef int* _place
    cdef Vec _changed
    cdef Vec _wide
    cdef CostByValue _costs
    cdef Violations _violations
    cdef long _fetched
    cdef long _fetched_from
    cdef long _fetched_to

    cdef _classify(self)
    cpdef stale_variables(self)
    cdef _fetch(self, Vec variables, long start, bint rating)
    cpdef survey(self)
    cpdef assign(self, long x, long value)
    cpdef settle(self)
    cdef _settle_wide(self)
    @cython.locals(violation=Violation)
    cdef bint _check(self, long c) except -1
    cdef _record(self, long c, bint violated)
    cdef long _list(self, long c, bint violated) except? -1
    cdef _count(self, long x, long change, bint is_first)
    cdef _touch(self, long x)
    cdef _touch_scope(self, long c)
    cdef mark_stale(self, long x)
    cpdef long next_of(self, Vec stale) except? -1
    cpdef long rate(self, long x) except? -1
    @cython.locals(violation=Violation)
    cdef _compute_costs(self, long x)
    cpdef raise_weight(self, long c)
