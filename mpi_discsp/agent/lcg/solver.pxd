cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.lcg.analysis cimport ConflictAnalysis, CoreTracker
from mpi_discsp.agent.lcg.clauses cimport ClauseDatabase
from mpi_discsp.agent.lcg.nogoods cimport NogoodStore
from mpi_discsp.agent.lcg.propagation cimport Propagation
from mpi_discsp.agent.lcg.rows cimport LinearRows
from mpi_discsp.agent.lcg.trail cimport Trail
from mpi_discsp.agent.lcg.values cimport ValuePropagator
from mpi_discsp.agent.lcg.variables cimport Variables
from mpi_discsp.agent.lcg.vsids cimport Vsids

cdef long ENDLESS, REFUTED, SOLVED, SPENT, DECISION, FIRST_NOGOOD, FROM_DOMAIN, NO_LITERAL

cdef long _luby(long index) except? -1


@cython.final
cdef class RestartPolicy:
    cdef long _unit
    cdef public long count
    cdef long next_at
    cdef long floor

    cdef bint is_due(self, long conflicts) except -1
    cdef plan_next(self, long conflicts, long stretch)


@cython.final
cdef class Solver:
    cdef readonly Network network
    cdef readonly object tuning
    cdef readonly LinearRows rows
    cdef readonly lit.Origin first_origin
    cdef readonly Trail trail
    cdef readonly ClauseDatabase clauses
    cdef readonly NogoodStore nogoods
    cdef public Variables variables
    cdef readonly Propagation propagation
    cdef readonly CoreTracker core
    cdef readonly ConflictAnalysis analysis
    cdef readonly Vsids vsids
    cdef RestartPolicy restarts
    cdef readonly long serial
    cdef readonly list failed_assumptions
    cdef Vec _clause

    cpdef long solve(self, list assumptions, long conflicts) except? -1
    cdef lit.Lit _next_decision(self, list assumptions) except? -1
    cpdef require(self, list literals, lit.Origin origin)
    cdef cap(self, long x, long highest)
    cpdef decide(self, lit.Lit literal, lit.Origin origin)
    cdef backtrack_to(self, long size)
    cdef _restart(self)
    cpdef bint analyse_conflict(self) except -1
    cdef long backjump_size(self) except? -1
    cpdef learn(self)
    cdef bump(self, Vec clause, Vec resolved)
