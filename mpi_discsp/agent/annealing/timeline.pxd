cimport cython

from mpi_discsp.agent.core.arrays cimport Vec

cdef long ENDLESS


@cython.final
cdef class Timeline:
    cdef long capacity
    cdef Vec _times
    cdef Vec _free
    cdef long steps_read

    cdef clear(self)
    cdef inline long _step_at(self, long time) except? -1
    cdef long earliest(self, long start, long duration, long demand) except? -1
    cdef take(self, long start, long end, long demand)
    cdef long _split_at(self, long time) except -1
    cdef _join_at(self, long step)
