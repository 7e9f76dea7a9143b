cimport cython

from mpi_discsp.agent.core.arrays cimport Reader
from mpi_discsp.agent.core.incumbent cimport Incumbent
from mpi_discsp.agent.core.messages cimport Message
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.core.outbox cimport BudgetedTask, Outbox
from mpi_discsp.agent.core.traces cimport Trace

cdef long ENDLESS, RUNNING, TOKEN, FIRST_REVIEW


@cython.final
cdef class SearchContext:
    cdef public Outbox outbox
    cdef public object team
    cdef readonly Network network
    cdef public object weights
    cdef readonly object assignment
    cdef readonly Trace trace
    cdef readonly long seed
    cdef readonly str order
    cdef readonly object tuning
    cdef public dict searches
    cdef public long tokens
    cdef public object copy
    cdef public bint stays_in_breakout
    cdef public long pool_effort
    cdef public Incumbent incumbent
    cdef public object is_task
    cdef public object listed

    cpdef long heaviest(self) except? -1


cdef class Search(BudgetedTask):
    cdef public SearchContext context
    cdef readonly Network network
    cdef readonly long token
    cdef public long trial
    cdef readonly bint holding
    cdef public long result
    cdef long clock
    cdef readonly long conflicts
    cdef public long generation
    cdef public long heir
    cdef public bint has_proved_hard
    cdef bint has_news
    cdef long _review_at

    cpdef begin(self, long focus, long effort)
    cpdef begin_again(self, long home)
    cpdef go_on(self, long effort)
    cpdef improve(self, bint is_own_solution)
    cpdef read(self, Reader payload)
    cpdef solution(self)
    cpdef evidence(self)
    cpdef evidence_so_far(self)
    cpdef prefer(self, variable_ids, values)
    cpdef blame(self, tickets)
    cpdef joined(self)
    cpdef labelled(self)
    cpdef start_afresh(self)
    cpdef dict save(self)
    cpdef restore(self, dict saved)
    cdef bint is_active(self) except -1
    cdef bint is_due_for_review(self) except -1
    cpdef receive(self, Message message)
    cpdef read_header(self, Reader payload)
    cpdef hold(self)
    cdef open_token(self, long receiver)
    cdef bint may_step(self) except -1
    cdef tick(self, long depth)
    cpdef list progress(self)
    cdef restore_progress(self, saved)


@cython.final
cdef class SearchSlots:
    cdef public object new_search
    cdef public long trial
    cdef public list searches

    cpdef Search get(self, long token)
