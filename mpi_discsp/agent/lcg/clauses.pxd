cimport cython

cimport mpi_discsp.agent.lcg.records as records
cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.lcg.records cimport ClauseArena, WatchLists
from mpi_discsp.agent.lcg.trail cimport Trail

cdef long FALSE, TRUE, WATCH_KEPT, WATCH_MOVED, CONFLICT


@cython.final
cdef class ClauseDatabase:
    cdef Trail _trail
    cdef ClauseArena arena
    cdef public long count
    cdef Vec units
    cdef Vec _unit_origins
    cdef WatchLists _watches

    cpdef add(self, Vec literals, lit.Origin origin)
    cdef long attach(self, Vec literals, lit.Origin origin) except? -1
    cdef ClauseArena detach_all(self)
    cdef long reattach(self, ClauseArena arena, long clause) except? -1
    cdef merge_views(self, Vec literals)
    cdef _choose_watch(self, Vec literals, long place)
    cdef _watch_first_two(self, long clause)
    cdef _watch(self, lit.Lit literal, long clause, lit.Lit blocker)
    cdef bint propagate_units(self) except -1
    cdef bint propagate(self, lit.VarView view, long before, long after) except -1
    cdef long _visit(self, records.Watch* watch, lit.Lit falsified) except? -1
