cimport cython

from mpi_discsp.agent.core.messages cimport Message
from mpi_discsp.agent.core.outbox cimport BudgetedTask, Outbox
from mpi_discsp.agent.core.search cimport Search, SearchSlots
from mpi_discsp.agent.disbo.disbo cimport DisBO

cdef long RUNNING, TOKEN


@cython.final
cdef class Agent:
    cdef public Outbox outbox
    cdef DisBO _breakout
    cdef SearchSlots _slots
    cdef object _hooks
    cdef public BudgetedTask task
    cdef public bint in_breakout
    cdef public bint busy
    cdef bint queued
    cdef public bint has_news
    cdef public long need

    cpdef receive(self, Message message)
    cdef bint _is_present_token(self, Message message) except -1
    @cython.locals(search=Search)
    cpdef work(self)
    @cython.locals(search=Search)
    cdef _review(self)
    cdef _ask_for(self, long messages)
