# cython: language_level=3
"""The compiled counterpart of `arena.py`."""

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer

from numpy import ascontiguousarray, empty, float64, int32, int64

Ints = Longs = Floats = memoryview


cdef class Arena:
    def __cinit__(self):
        self.arrays = []

    cdef void* _hold(self, object array) except? NULL:
        cdef Py_buffer buffer
        PyObject_GetBuffer(array, &buffer, PyBUF_SIMPLE)
        cdef void* address = buffer.buf
        PyBuffer_Release(&buffer)
        self.arrays.append(array)
        return address

    cdef int* ints(self, object array) except? NULL:
        return <int*>self._hold(ascontiguousarray(array, int32))

    cdef long long* longs(self, object array) except? NULL:
        return <long long*>self._hold(ascontiguousarray(array, int64))

    cdef double* floats(self, object array) except? NULL:
        return <double*>self._hold(ascontiguousarray(array, float64))

    cdef int* new_ints(self, long long size, long long fill) except? NULL:
        cdef int* items = <int*>self._hold(empty(size, int32))
        for place in range(size):
            items[place] = fill
        return items

    cdef long long* new_longs(self, long long size, long long fill) except? NULL:
        cdef long long* items = <long long*>self._hold(empty(size, int64))
        for place in range(size):
            items[place] = fill
        return items
