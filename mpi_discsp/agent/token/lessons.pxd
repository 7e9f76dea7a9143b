cimport cython

cimport mpi_discsp.agent.core.packing as packing
cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.lcg.solver cimport Solver
from mpi_discsp.agent.lcg.trail cimport Trail

cdef long DIFFERENCE, DISJUNCTION, FAILED_ARC, NO_LESSON, REASON, TABLE


@cython.final
cdef class Lessons:
    cdef Solver _solver
    cdef Network _network
    cdef Trail _trail
    cdef long _hub

    cdef long of_entry(self, long position) except? -1
    cdef long of_conflict(self) except? -1
    cdef long _of_reason(self, lit.Origin origin, long start, long stop) except? -1
    cdef bint _rests_on_decisions(self, long start, long stop) except -1
    cdef bint _is_bound(self, long index) except -1
