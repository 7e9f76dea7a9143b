cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.core.containers cimport IntMap
from mpi_discsp.agent.lcg.nogoods cimport NogoodStore
from mpi_discsp.agent.lcg.records cimport TrailEntries
from mpi_discsp.agent.lcg.trail cimport Trail

cdef long FIRST_NOGOOD, FROM_DOMAIN, NOT_NEEDED, MAX_DEPTH, UNSEEN, REDUNDANT, ESSENTIAL, BLAMED


@cython.final
cdef class CoreTracker:
    cdef readonly Vec origins
    cdef IntMap _known

    cpdef blame(self, lit.Origin origin)
    cdef explain_by_decisions(self, Trail trail)


@cython.final
cdef class ConflictAnalysis:
    cdef Trail _trail
    cdef TrailEntries _entries
    cdef NogoodStore _nogoods
    cdef CoreTracker _core
    cdef readonly Vec nogood
    cdef readonly Vec resolved
    cdef long backjump_level
    cdef long lbd
    cdef Vec _needed_bounds
    cdef Vec _marks
    cdef Vec _touched
    cdef Vec _earlier
    cdef Vec _stack
    cdef long _stamp
    cdef Vec _view_stamps
    cdef Vec _level_stamps
    cdef long _unresolved
    cdef long _conflict_level
    cdef long _serial

    cdef bint analyse(self, long serial) except -1
    cdef list decisions_behind(self, lit.Lit literal)
    cpdef list refuting_origins(self)
    cdef _prepare(self, long serial)
    cdef long _bound(self, lit.Premise premise, long lift) except? -1
    cdef long _source(self, lit.Premise premise) except? -1
    cdef _need(self, lit.Premise premise, long lift)
    cdef long _resolve_to_uip(self, long position) except? -1
    cdef _resolve(self, long position)
    cdef lit.Lit _needed_literal(self, long position) except? -1
    cdef _write_nogood(self, long uip)
    cdef bint _keep(self, long position) except -1
    cdef bint _is_redundant(self, long position, long depth) except -1
    cdef bint _is_implied(self, lit.Premise premise, long depth) except -1
    cdef _use(self, lit.Origin origin)
    cdef _blame_root(self, long position)
    cdef _push_sources(self, long position)
    cdef long level_of_conflict(self) except? -1
    cdef long _latest_premise(self) except? -2
