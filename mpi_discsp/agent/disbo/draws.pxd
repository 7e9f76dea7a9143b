cimport cython

cimport mpi_discsp.agent.core.packing as packing

cdef long NO_DRAW, SEED_SALT


@cython.final
cdef class Draws:
    cdef long _salt
    cdef bint _has_random_ties
    cdef long moves

    cdef long first_value(self, long variable_id) except? -1
    cdef long tie(self, long variable_id) except? -2
