cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Reader
from mpi_discsp.agent.token.errands cimport Errands
from mpi_discsp.agent.token.rounds cimport RoundSearch

cdef long INFINITY, RUNNING, DECISION, NO_LITERAL, ROAMING_GROWTH


cdef class SettlingSearch(RoundSearch):
    cdef Errands _errands
    cdef bint _has_announced

    cdef _start_from(self, long focus, long effort)
    cdef _advance(self)
    cdef bint _should_settle(self) except -1
    cdef _on_conflict(self)
    cdef _pass(self, long receiver)
    cdef _catch_up(self, Reader payload)
    cdef _settle(self)
    cdef _roam_again(self)
    cdef bint _is_on_errand(self) except -1
    cdef bint _must_report(self) except -1
    cdef _decide_or_pass(self)
    cdef _run_errand(self)
