# The compiled form of `records.py`, which documents each field.

cimport cython

from mpi_discsp.agent.core.arrays cimport RecordArray


cdef struct Label:
    long position
    long variable_id
    long value


@cython.final
cdef class Labels(RecordArray):
    cdef inline Label* at(self, long index) noexcept:
        return <Label*>self._at(index, sizeof(Label))

    cdef inline Label* push(self) except NULL:
        return <Label*>self._push(sizeof(Label))


cdef struct ValueRun:
    long next
    long stop


@cython.final
cdef class ValueRuns(RecordArray):
    cdef inline ValueRun* at(self, long index) noexcept:
        return <ValueRun*>self._at(index, sizeof(ValueRun))

    cdef inline ValueRun* push(self) except NULL:
        return <ValueRun*>self._push(sizeof(ValueRun))
