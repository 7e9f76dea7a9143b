cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Arena, Vec
from mpi_discsp.agent.lcg.awakening cimport Awakening
from mpi_discsp.agent.lcg.clauses cimport ClauseDatabase
from mpi_discsp.agent.lcg.differences cimport DifferencePropagator
from mpi_discsp.agent.lcg.records cimport Bounds, SubscriptionLists
from mpi_discsp.agent.lcg.trail cimport Trail
from mpi_discsp.agent.lcg.values cimport ValuePropagator
from mpi_discsp.agent.lcg.variables cimport Variables

cdef long EQUALITY, INTEGER, TRUE, MAX_PERIOD


cdef class Propagator:
    cdef readonly Trail trail
    cdef readonly Bounds bounds
    cdef lit.Lit condition
    cdef readonly lit.Origin origin
    cdef Arena arena
    cdef long pause_at
    cdef bint has_paused
    cdef bint is_idempotent

    cdef bint propagate(self) except -1
    @cython.final
    cdef bint should_pause(self) except -1
    cdef bint refute(self) except -1


@cython.final
cdef class Throttle:
    cdef long _period
    cdef long _calls_to_skip

    cdef bint skips(self, Trail trail) except -1
    cdef bint note(self, bint consistent) except -1


@cython.final
cdef class Propagation:
    cdef Trail _trail
    cdef Variables _variables
    cdef ClauseDatabase _clauses
    cdef ClauseDatabase _nogoods
    cdef public ValuePropagator values
    cdef DifferencePropagator differences
    cdef Awakening awakening
    cdef bint forces_awakening
    cdef long _slice_effort
    cdef list _propagators
    cdef SubscriptionLists _subscriptions
    cdef Vec _groups
    cdef Vec _is_queued
    cdef Vec _queue
    cdef long _served
    cdef long _head
    cdef Vec _fixpoints
    cdef long _exempt_groups
    cdef long _exempt_entries
    cdef long _settled
    cdef long _settled_entries

    cpdef long add(self, Propagator propagator) except? -1
    cdef subscribe(self, long number, lit.VarView view)
    cpdef list origins(self)
    cdef set_groups(self, long number, long groups)
    cdef exempt(self, long groups)
    cpdef start_over(self)
    cdef on_backjump(self)
    cdef bint is_at_fixpoint(self) except -1
    cpdef bint run(self, long checks) except -1
    cdef bint _propagate_first_bounds(self) except -1
    cdef bint _propagate_entry(self, long position) except -1
    cdef bint _propagate_values(self, lit.Lit literal, long before) except -1
    cdef _wake(self, lit.VarView view, long position)
    cdef _enqueue(self, long number)
    @cython.locals(propagator=Propagator)
    cdef bint _run_next_propagator(self) except -1
    cdef _clear_queue(self)
