cimport mpi_discsp.agent.core.packing as packing
from mpi_discsp.agent.core.arrays cimport Reader
from mpi_discsp.agent.core.messages cimport Message
from mpi_discsp.agent.core.outbox cimport BudgetedTask
from mpi_discsp.agent.core.traces cimport Trace
from mpi_discsp.agent.disbo.conflict_table cimport ConflictTable
from mpi_discsp.agent.disbo.detection.detector cimport Detector
from mpi_discsp.agent.disbo.detection.rounds cimport Rounds
from mpi_discsp.agent.disbo.ghosts cimport Ghosts
from mpi_discsp.agent.disbo.minima cimport RealMinima
from mpi_discsp.agent.disbo.moves cimport Moves
from mpi_discsp.agent.disbo.switch cimport Switch

cdef long INFINITY, RUNNING, SOLVED, SPENT, PROPOSALS, STATE, VALUES, EFFORT, HEAVIEST
cdef long HEAVIEST_NEXT, MOVING, RAISED, RAISES, RAISES_SCALE, SIZE, SUMMARY_WORDS, TALLIES
cdef long VIOLATIONS, BEGIN_CYCLE, SURVEY, REVISE, PROPOSE, MOVE, SETTLE, DETECT


cdef class DisBO(BudgetedTask):
    cdef readonly RealMinima minima
    cdef readonly Detector detector
    cdef readonly Switch switch
    cdef readonly Trace trace
    cdef readonly ConflictTable table
    cdef readonly Rounds rounds
    cdef readonly Ghosts ghosts
    cdef public Moves moves
    cdef public long result
    cdef public long cycles
    cdef public long leader
    cdef public long fewest
    cdef public object best_assignment
    cdef public bint sampled
    cdef public bint has_new_values
    cdef long _next
    cdef long _moves_before
    cdef Reader _due
    cdef Message _message
    cdef long _tally

    cpdef start_over(self, goals, long limit)
    cpdef receive(self, Message message)
    cpdef work(self)
    cdef bint _step(self) except -1
    cdef bint _begin_cycle(self) except -1
    cdef _propose(self)
    cdef _move(self)
    cdef _settle(self)
    cdef bint _has_ridden(self) except -1
    cdef _exchange(self, long tag, bint flag, long then)
    cdef _read(self, Message message)
    cdef _summarise(self, bint moving)
    cdef _conclude(self, bint is_present)
    cdef _end_cycle(self)
