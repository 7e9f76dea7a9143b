cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Vec


@cython.final
cdef class LinearRows:
    cdef readonly Vec constraints
    cdef readonly Vec limits
    cdef readonly Vec is_equation
    cdef readonly Vec ends
    cdef readonly Vec variables
    cdef readonly Vec coefficients

    cdef add_term(self, lit.VarView view, long factor)
    cdef end_row(self, long c, long limit, bint is_equation)
