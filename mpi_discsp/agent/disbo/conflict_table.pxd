cimport cython

cimport mpi_discsp.agent.core.packing as packing
from mpi_discsp.agent.constraints.best_value cimport BestValue
from mpi_discsp.agent.constraints.violation cimport Violation, Violations
from mpi_discsp.agent.core.arrays cimport Arena, Vec
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.core.outbox cimport Outbox
from mpi_discsp.agent.disbo.doubts cimport Doubts
from mpi_discsp.agent.disbo.draws cimport Draws

cdef long INFINITY, PUBLIC, STALE, GHOST, GOAL, CONFLICT, BATCH, FITS_CACHE
cdef long ENDLESS, RATING_EFFORT, UPDATE_EFFORT, COST_PIECES, NO_DRAW


@cython.final
cdef class ConflictTable:
    cdef Arena _arena
    cdef readonly Network network
    cdef public Outbox outbox
    cdef readonly Draws draws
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
    cdef Violations _violations
    cdef BestValue _choice
    cdef long _rating
    cdef bint _is_tracking
    cdef long _crowd
    cdef bint has_crowds
    cdef readonly Doubts doubts
    cdef long _fetched
    cdef long _fetched_from
    cdef long _fetched_to
    cdef long _limit

    cdef _classify(self)
    cdef bint _is_crowded(self, long c) except -1
    cdef bint is_stale(self, long x) except -1
    cpdef stale_variables(self)
    cdef _fetch(self, Vec variables, long start, bint rating)
    cpdef survey(self)
    @cython.locals(violation=Violation)
    cpdef assign(self, long x, long value)
    cpdef settle(self)
    @cython.locals(violation=Violation)
    cdef _settle_wide(self)
    @cython.locals(violation=Violation)
    cdef bint _check(self, long c) except -1
    cdef _record(self, long c, bint violated)
    cdef long _list(self, long c, bint violated) except? -1
    cdef _count(self, long x, long change, bint is_first)
    cdef _touch(self, long x)
    cdef _touch_scope(self, long c)
    cdef list_doubted_variables(self)
    cdef mark_stale(self, long x)
    cpdef long next_of(self, Vec stale) except? -1
    cpdef long rate(self, long x) except? -1
    @cython.locals(violation=Violation)
    cdef bint _takes_part(self, long x) except -1
    @cython.locals(violation=Violation)
    cdef _begin_rating(self, long x)
    cdef long _highest(self, long x) except? -1
    @cython.locals(x=cython.long)
    cdef start_over(self, goals, long limit)
    cdef forget_staleness(self)
    cpdef raise_weight(self, long c)
