from mpi_discsp.agent.core.arrays cimport Arena, Reader, Vec
from mpi_discsp.agent.core.messages cimport Message
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.core.outbox cimport BudgetedTask
from mpi_discsp.agent.disbo.conflict_table cimport ConflictTable
from mpi_discsp.agent.disbo.detection.rounds cimport Rounds
from mpi_discsp.agent.disbo.ghosts cimport Ghosts
from mpi_discsp.agent.first_fit.placer cimport Placer

cdef long BUILD, UNASSIGNED, FIT_END, FIT_TURN, FIT_VALUES, MAX_SWEEPS, DONE, WAITING, DUE, FORCED


cdef class FirstFit(BudgetedTask):
    cdef readonly long stage
    cdef long _serial
    cdef ConflictTable _table
    cdef Network _network
    cdef Ghosts _ghosts
    cdef Rounds _rounds
    cdef Placer _placer
    cdef long _slice_effort
    cdef object _on_end
    cdef object _members
    cdef long _size
    cdef long _seat
    cdef Arena _arena
    cdef long* _states
    cdef long* _sent
    cdef long _sweep
    cdef long _begun
    cdef bint _has_moved
    cdef bint _has_turn
    cdef long _received
    cdef Vec _news
    cdef long _news_nccc

    cdef long _seat_of(self, long agent) except? -1
    cpdef receive(self, Message message)
    cdef _keep_news(self, long place, Reader payload)
    cdef _read_turn(self, Reader payload)
    cpdef work(self)
    cdef _begin_sweep(self)
    cdef _take_news(self)
    cdef _place_tasks(self)
    cdef _adopt(self, long x)
    cdef _tell_neighbours(self)
    cdef _pass_turn(self)
    cdef long _next_seat(self) except? -2
    cdef _send_turn(self, long receiver)
    cdef _end(self)
    cdef _open(self, long receiver, long tag)
