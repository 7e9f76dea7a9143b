cimport cython

cimport mpi_discsp.agent.core.packing as packing
from mpi_discsp.agent.constraints.best_value cimport BestValue
from mpi_discsp.agent.constraints.violation cimport Violation, Violations
from mpi_discsp.agent.core.arrays cimport Arena, Vec
from mpi_discsp.agent.core.containers cimport Heap
from mpi_discsp.agent.core.network cimport Network

cdef long DIFFERENCE, ENDLESS, INFINITY, LE, LINEAR, NO_DRAW, UNASSIGNED
cdef long FIRST_WINDOW, WINDOW_EFFORT, EARLIER_PLAN, TAKEN, BEFORE, AFTER


@cython.final
cdef class Placer:
    cdef Arena _arena
    cdef Network _network
    cdef int* _wish
    cdef int* _is_task
    cdef int* mode_of
    cdef long _broken
    cdef int* value
    cdef Violations _violations
    cdef BestValue _choice
    cdef int* _unassigned
    cdef int* _is_tracked
    cdef int* _awaited
    cdef long* _urgency
    cdef Heap _ready
    cdef long _first_waiting
    cdef long remaining
    cdef Vec freed
    cdef long effort
    cdef long checks

    @cython.locals(violation=Violation)
    cdef assign(self, long x, long value)
    cdef begin_sweep(self, bint by_deadline)
    cdef _keep_old_order(self)
    cdef long _link(self, long x, long edge, long place) except? -2
    cdef long _gap(self, long c) except? -1
    cdef long _count_links(self, long x, long place) except? -1
    cdef long _latest_start(self, long x) except? -1
    cdef _hand_back_deadlines(self)
    cdef _offer(self, long x)
    cdef note_taken(self, long x)
    cdef bint has_ready(self) except -1
    cdef force(self)
    cdef long take_next(self) except? -1
    cdef bint _place_as_before(self, long x) except -1
    cdef _place_anew(self, long x)
    @cython.locals(violation=Violation)
    cdef long _count_broken_by_mode(self, long mode, long x) except? -1
    cdef bint _is_on(self, long c, long x) except -1
    cdef long _earliest(self, long x, long least, long too_many) except? -1
    cdef long _after_predecessors(self, long x) except? -1
    @cython.locals(violation=Violation)
    cdef _charge_window(self, long x, long first, long last)
