from mpi_discsp.agent.core.arrays cimport Arena
from mpi_discsp.agent.core.containers cimport IntMap
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.core.search cimport SearchContext

cdef long ACTION, DEPTH, EXTEND, FIRST, FROM, REGISTERS, TRY


cdef class Order:
    cdef Arena _arena
    cdef public SearchContext context
    cdef readonly Network network
    cdef object registers
    cdef long* register
    cdef long next_holder
    cdef bint complete
    cdef readonly object links
    cdef int* position
    cdef int* predecessor
    cdef int* successor
    cdef IntMap _at
    cdef long _unplaced

    cdef positions(self)
    cdef go(self, long holder, long action)
    cdef long at(self, long position) except? -1
    cdef place(self, long x, long position, long predecessor)
    cdef long first_unplaced(self) except? -1
    cdef long member_after(self, long agent) except? -1
    cpdef start(self, long focus)
    cdef start_at(self, long agent)
    cdef long current(self) except? -1
    cpdef grow(self, long x)
    cdef leave_component(self)
    cdef act(self)
    cpdef dict save(self)
    cpdef restore(self, dict saved)
