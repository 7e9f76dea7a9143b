cimport cython

cimport mpi_discsp.agent.lcg.records as records
cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.lcg.awakening cimport Awakening
from mpi_discsp.agent.lcg.cycles cimport CycleFinder
from mpi_discsp.agent.lcg.records cimport ArcLists, Bounds
from mpi_discsp.agent.lcg.trail cimport Trail

cdef long FALSE, TRUE


@cython.final
cdef class DifferencePropagator:
    cdef Trail _trail
    cdef Bounds _bounds
    cdef ArcLists _leaving
    cdef ArcLists _conditional
    cdef Vec _sources
    cdef CycleFinder _cycles
    cdef Awakening awakening

    cpdef add(
        self, lit.Lit condition, lit.VarView source, long gap, lit.VarView target, lit.Origin origin
    )
    cdef bint has(
        self, lit.Lit condition, lit.VarView source, long gap, lit.VarView target
    ) except -1
    cdef Vec orders(self)
    cdef _add_arc(
        self, lit.Lit condition, lit.VarView source, long gap, lit.VarView target, lit.Origin origin
    )
    cdef bint wake_next(self) except -1
    cdef bint propagate_all(self) except -1
    cdef bint propagate(self, lit.VarView view) except -1
    cdef bint _tighten(self, records.Arc* arc) except -1
    cdef bint _refute(self, records.Arc* arc, long slack) except -1
