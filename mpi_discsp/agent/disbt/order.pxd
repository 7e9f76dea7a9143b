from mpi_discsp.agent.core.arrays cimport Arena
from mpi_discsp.agent.core.containers cimport IntMap
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.core.search cimport SearchContext

cdef long ACTION, DEPTH, EXTEND, FIRST, FROM, REGISTERS, TRY


cdef class Order:
    cdef Arena _arena
    cdef public SearchContext context
    cdef public Network network
    cdef public object registers
    cdef long* register
    cdef public long next_holder
    cdef public bint complete
    cdef public object links
    cdef int* position
    cdef int* predecessor
    cdef int* successor
    cdef IntMap _at
    cdef long _unplaced

    cpdef positions(self)
    cpdef go(self, long holder, long action)
    cpdef long at(self, long position) except? -1
    cpdef place(self, long x, long position, long predecessor)
    cpdef long first_unplaced(self) except? -1
    cpdef long member_after(self, long agent) except? -1
    cpdef start(self, long focus)
    cpdef start_at(self, long agent)
    cpdef long current(self) except? -1
    cpdef grow(self, long x)
    cpdef leave_component(self)
    cpdef act(self)
    cpdef dict save(self)
    cpdef restore(self, dict saved)
