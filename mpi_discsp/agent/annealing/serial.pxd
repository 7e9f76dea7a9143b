cimport cython

from mpi_discsp.agent.core.arrays cimport Arena, Vec
from mpi_discsp.agent.core.containers cimport Heap
from mpi_discsp.agent.annealing.timeline cimport Timeline

cdef long ENDLESS, FORWARDS, BACKWARDS, STEPS_PER_USE


@cython.final
cdef class SerialScheme:
    cdef Arena _arena
    cdef long tasks
    cdef long* first_mode
    cdef long* durations
    cdef long* keys
    cdef long* modes
    cdef int* thrift
    cdef long* ends
    cdef long* deadlines
    cdef long steps
    cdef long* _releases
    cdef long* _earliest
    cdef long* _awaited
    cdef Heap _ready
    cdef list _timelines
    cdef int* _is_renewable
    cdef long* _supplies
    cdef Vec _closures
    cdef long* _first_arc
    cdef long* _targets
    cdef long* _lags
    cdef long* _first_use
    cdef long* _resources
    cdef long* _demands

    cdef _store_arcs(self, project)
    cdef _store_uses(self, project)
    cdef long run(self, long direction, long horizon) except? -1
    cdef _begin(self, long direction, long horizon)
    cdef inline Timeline _timeline(self, long resource)
    cdef _consume(self, long mode, long sign)
    cdef long _place(self, long task) except? -1
    cdef _choose_mode(self, long task)
    cdef bint _is_possible(self, long mode) except -1
    cdef long _first_start(self, long task, long mode) except? -1
