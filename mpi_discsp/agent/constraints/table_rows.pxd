cimport cython

from mpi_discsp.agent.core.arrays cimport Arena, Vec
from mpi_discsp.agent.core.network cimport Network

cdef long ANY, FEW_ROWS


@cython.final
cdef class TableIndex:
    cdef Arena _arena
    cdef Vec first_groups
    cdef Vec values
    cdef Vec starts
    cdef int* rows

    cdef long group_up_to(self, long place, long value) except? -1
    cdef long size(self, long group) except? -1


@cython.final
cdef class TableRows:
    cdef Network _network
    cdef long _row
    cdef bint allowed
    cdef long rows
    cdef long arity
    cdef long* cells
    cdef long selected
    cdef long selected_place
    cdef TableIndex _index
    cdef long _wildcards
    cdef long _group

    cdef load(self, long c)
    cdef long cell(self, long row, long place) except? -1
    cdef TableIndex index(self)
    cdef narrow(self, long place, long value)
    cdef long selected_row(self, long number) except? -1
