cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.lcg.solver cimport Solver
from mpi_discsp.agent.lcg.trail cimport Trail
from mpi_discsp.agent.token.repeats cimport Repeats

cdef long FAILED_ARC, REASON, FALSE, FROM_DOMAIN, INTEGER, TRUE, MAX_SHORT, MAX_LASTING


@cython.final
cdef class Lemmas:
    cdef Solver _solver
    cdef Trail _trail
    cdef Repeats _repeats
    cdef Vec _words
    cdef long count

    cdef keep_last_entry(self, long lesson)
    cdef keep_conflict(self, long lesson)
    cdef lit.Lit _premise(self, long index) except? -1
    cdef _keep_failed_arc(self, lit.Lit condition, long start, lit.Origin origin)
    cdef _keep_arc(self, lit.Lit condition, lit.Lit premise, lit.Lit conclusion, lit.Origin origin)
    cdef _keep_clause(self, lit.Lit conclusion, long start, long stop, lit.Origin origin)
