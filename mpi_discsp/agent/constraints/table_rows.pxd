cimport cython

from mpi_discsp.agent.core.arrays cimport Arena, Vec
from mpi_discsp.agent.core.network cimport Network

cdef long ANY, ENDLESS, INFINITY, FEW_ROWS


@cython.final
cdef class TableIndex:
    cdef Arena _arena
    cdef Vec first_groups
    cdef Vec values
    cdef Vec starts
    cdef int* rows
    cdef int* groups
    cdef int* sizes
    cdef long _stamp
    cdef long* possible
    cdef long* supported
    cdef long* named
    cdef bint has_keys
    cdef long* group_keys
    cdef int* rows_by_key
    cdef Vec row_keys

    cdef long new_stamp(self) except? -1
    cdef long group_up_to(self, long place, long value) except? -1
    cdef long group_of(self, long place, long value) except? -2


@cython.final
cdef class TableRows:
    cdef Network _network
    cdef long _row
    cdef bint allowed
    cdef long rows
    cdef long arity
    cdef long* _cells
    cdef long selected
    cdef TableIndex _index
    cdef long _wildcards
    cdef long _group

    cdef load(self, long c)
    cdef long cell(self, long row, long place) except? -1
    cdef TableIndex index(self)
    cdef narrow(self, long place, long value)
    cdef long selected_row(self, long number) except? -1
