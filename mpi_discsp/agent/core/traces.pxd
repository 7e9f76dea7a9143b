cimport mpi_discsp.agent.core.packing as packing
from mpi_discsp.agent.core.arrays cimport Vec

cdef long COLUMNS


cdef class Trace:
    cdef long _capacity
    cdef readonly long stride
    cdef Vec _words

    cpdef record(self, long time, long first, long second, long third)
    cpdef rows(self)
    cpdef save(self)
    cpdef restore(self, saved)


cdef class Increments(Trace):
    cpdef add(self, long step, long constraint)
    cpdef thin(self)
    cpdef rows(self)
