cimport cython

from mpi_discsp.agent.core.arrays cimport Reader
from mpi_discsp.agent.token.names cimport Handles
from mpi_discsp.agent.token.state cimport SolverState


@cython.final
cdef class Exchange:
    cdef long _max_inbox_words
    cdef readonly Handles handles
    cdef readonly dict own_cliques
    cdef dict _states
    cdef dict _merged

    cpdef join(self, long token, SolverState state)
    cpdef revealed(self, clique)
    cpdef clique_rows(self, list origins)
    cpdef add_clique_rows(self, words)
    @cython.locals(other=SolverState)
    cdef offer(self, SolverState state)
    @cython.locals(state=SolverState, other=SolverState)
    cdef collect(self, long token)
    @cython.locals(state=SolverState, heir=SolverState)
    cdef merge_into(self, long token, long heir_token)
