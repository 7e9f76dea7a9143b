cimport cython

from mpi_discsp.agent.core.arrays cimport Arena, Vec
from mpi_discsp.agent.core.messages cimport Message

cdef long IN_BREAKOUT, WORD_BYTES


@cython.final
cdef class Outbox:
    cdef public long agent
    cdef readonly long first_address
    cdef Vec queue
    cdef public long phase
    cdef public long nccc
    cdef readonly bint held
    cdef public bint hurried
    cdef readonly object counters
    cdef Arena _arena
    cdef long* _messages
    cdef long* _bytes
    cdef long* _checks
    cdef Message _header
    cdef long _start

    cdef open(self, long receiver, long tag, long turn)
    cdef close(self)
    cpdef send(self, long receiver, long tag, long turn, payload)
    cpdef depend_on(self, Message message)
    cpdef count_checks(self, long checks)


cdef class BudgetedTask:
    cdef public Outbox outbox
    cdef readonly long steps
    cdef public long messages
    cdef public long need
    cdef public bint busy

    cpdef work(self)
    cpdef bint afford(self, long messages) except -1
    cpdef grant(self, long steps, long messages)
