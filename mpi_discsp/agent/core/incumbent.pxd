cimport cython

cdef long INFINITY


@cython.final
cdef class Incumbent:
    cdef readonly bint is_every_variable
    cdef readonly long goal_owner
    cdef readonly object goals
    cdef readonly object costs
    cdef readonly object values
    cdef readonly long level
    cdef public long limit
    cdef public long floor

    cpdef long level_of(self, values) except? -1
    cpdef bint offer(self, values, long level) except -1
    cpdef dict save(self)
    cpdef restore(self, values, levels)
