from mpi_discsp.agent.core.arrays cimport Arena, Reader
from mpi_discsp.agent.core.search cimport Search, SearchContext
from mpi_discsp.agent.disbt.consistency cimport Consistency
from mpi_discsp.agent.disbt.order cimport Order
from mpi_discsp.agent.disbt.records cimport Labels, ValueRuns

cdef long INFINITY, REFUTED, RUNNING, SOLVED, UNASSIGNED, ACTION, BACK, CURSOR, DEPTH, EXTEND
cdef long FIRST, GATHER, REGISTERS, TRY, SLICE, EFFORT_PER_STEP


cdef class SyncDisBT(Search):
    cdef Arena _arena
    cdef Order _order
    cdef Consistency _consistency
    cdef Labels _partial
    cdef Labels _arrived
    cdef ValueRuns _runs
    cdef object _cursors
    cdef long* _first_run
    cdef long* _present_run
    cdef long* _first_index
    cdef long* _hint
    cdef long _spent

    cdef Order _new_order(self)
    cpdef begin(self, long focus, long effort)
    cpdef begin_again(self, long home)
    cpdef work(self)
    cdef _act(self)
    cdef _extend(self, long x)
    cdef _gather(self, long x)
    cdef _add_value(self, long x, long offset)
    cdef long _value_at(self, long x, long offset) except? -1
    cdef _try_next(self, long x)
    cdef _fail(self, long x)
    cdef _add_label(self, long position, long variable_id, long value)
    cdef _drop_label(self)
    cdef _forget_from(self, long position)
    cdef _set_ghost(self, long variable_id, long value)
    cdef _pass(self)
    cpdef read(self, Reader payload)
    cdef long _count_unchanged_labels(self) except? -1
    cpdef solution(self)
    cpdef evidence(self)
    cpdef blame(self, tickets)
    cpdef joined(self)
    cpdef labelled(self)
    cpdef start_afresh(self)
    cpdef take_hints(self, assignment)
    cpdef dict save(self)
    cpdef restore(self, dict saved)
