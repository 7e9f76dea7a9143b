# cython: language_level=3
"""The compiled form of `records.py`. All but the constructors is inline in `records.pxd`."""


cdef class Labels:
    def __cinit__(self):
        self._width = sizeof(Label)


cdef class ValueRuns:
    def __cinit__(self):
        self._width = sizeof(ValueRun)
