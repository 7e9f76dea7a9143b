cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Reader, Vec
from mpi_discsp.agent.core.messages cimport Message
from mpi_discsp.agent.core.search cimport Search, SearchContext
from mpi_discsp.agent.lcg.solver cimport Solver
from mpi_discsp.agent.lcg.trail cimport Trail
from mpi_discsp.agent.token.codec cimport TokenCodec
from mpi_discsp.agent.token.exchange cimport Exchange
from mpi_discsp.agent.token.policy cimport TokenPolicy
from mpi_discsp.agent.token.state cimport SolverState
from mpi_discsp.agent.token.sync_table cimport SyncTable

cdef long INFINITY, REFUTED, SOLVED, SPENT, DECISION, MARKED_DECISION, NO_LITERAL, SLICE
cdef long STEP_EFFORT, HOP_EFFORT
cdef double ACTIVITY_SHARE


cdef class RoamingSearch(Search):
    cdef readonly Exchange exchange
    cdef readonly SolverState state
    cdef TokenPolicy policy
    cdef Solver _solver
    cdef Trail _trail
    cdef SyncTable _sync
    cdef long _hub
    cdef bint _is_hub
    cdef TokenCodec _codec
    cdef Vec _tour
    cdef object _tours
    cdef object _unread
    cdef object _unloaded
    cdef bint _touring
    cdef bint _owes_tour
    cdef long _cliques
    cdef long _members
    cdef long _ranked_in
    cdef bint _conflicted
    cdef long _slice_effort
    cdef long _counted_checks

    cpdef begin(self, long focus, long effort)
    cpdef begin_again(self, long home)
    cpdef go_on(self, long effort)
    cdef _start_from(self, long focus, long effort)
    cdef _rank_by_weights(self, long focus)
    cdef _mark_all_due(self)
    cpdef work(self)
    cdef _continue_encoding(self)
    cdef _step(self)
    cdef _count_effort(self)
    cdef _on_conflict(self)
    cdef _restart(self)
    cdef bint _is_tour_due(self) except -1
    cdef _decide_or_pass(self)
    cdef _decide(self, lit.Lit literal, lit.Origin origin)
    cdef _await_awakening(self)
    cdef long _host_of_more_active(self) except? -1
    cdef bint _come_home(self) except -1
    cdef _pass_or_finish(self, long due)
    cdef long _first_unvisited(self) except? -1
    cdef _tour_guide(self)
    @cython.locals(following=cython.long)
    cdef _continue_tour(self)
    cdef _enforce_new_cliques(self)
    cdef _pass(self, long receiver)
    cpdef receive(self, Message message)
    cpdef read(self, Reader payload)
    cdef _catch_up(self, Reader payload)
    cdef _load_saved_nogoods(self)
    cdef bint _is_waiting(self) except -1
    cdef _advance(self)
    cdef _collect_nogoods(self)
