cimport cython

from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.lcg cimport literals as lit
from mpi_discsp.agent.lcg.analysis cimport ConflictAnalysis, CoreTracker
from mpi_discsp.agent.lcg.clauses cimport ClauseDatabase
from mpi_discsp.agent.lcg.nogoods cimport NogoodStore
from mpi_discsp.agent.lcg.propagation cimport Propagation
from mpi_discsp.agent.lcg.trail cimport Trail
from mpi_discsp.agent.lcg.values cimport ValuePropagator
from mpi_discsp.agent.lcg.variables cimport Variables
from mpi_discsp.agent.lcg.vsids cimport Vsids

cdef long ENDLESS, REFUTED, SOLVED, SPENT, DECISION, FIRST_NOGOOD, NO_LITERAL

cdef long _luby(long index) except? -1


@cython.final
cdef class RestartPolicy:
    cdef long _unit
    cdef public long count
    cdef public long next_at

    cpdef bint is_due(self, long conflicts) except -1
    cpdef plan_next(self, long conflicts, long stretch)


@cython.final
cdef class Solver:
    cdef public Network network
    cdef public lit.Origin first_origin
    cdef public Trail trail
    cdef public ClauseDatabase clauses
    cdef public NogoodStore nogoods
    cdef public Variables variables
    cdef public Propagation propagation
    cdef public CoreTracker core
    cdef public ConflictAnalysis analysis
    cdef public Vsids vsids
    cdef public RestartPolicy restarts
    cdef public long serial
    cdef public list failed_assumptions
    cdef Vec _clause

    cpdef long solve(self, list assumptions, long conflicts) except? -1
    cdef lit.Lit _next_decision(self, list assumptions) except? -1
    cpdef require(self, list literals, lit.Origin origin)
    cpdef decide(self, lit.Lit literal, lit.Origin origin)
    cpdef backtrack_to(self, long size)
    cpdef restart(self, long conflicts, long stretch)
    cpdef bint analyse_conflict(self) except -1
    cpdef learn(self)
    cpdef bump(self, Vec clause, Vec resolved)
