cimport cython


@cython.final
cdef class Arena:
    cdef list arrays
    cdef void* _hold(self, object array) except? NULL
    cdef int* ints(self, object array) except? NULL
    cdef long long* longs(self, object array) except? NULL
    cdef double* floats(self, object array) except? NULL
    cdef int* new_ints(self, long long size, long long fill) except? NULL
    cdef long long* new_longs(self, long long size, long long fill) except? NULL
