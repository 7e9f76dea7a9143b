cimport cython

cimport mpi_discsp.agent.core.packing as packing
from mpi_discsp.agent.core.arrays cimport Arena, Vec
from mpi_discsp.agent.core.domains cimport Domains

cdef long INFINITY, NARROW


@cython.final
cdef class CostByValue:
    cdef Domains _domains
    cdef Arena _arena
    cdef long* _cells
    cdef Vec _corners
    cdef Vec _constant_changes
    cdef Vec _slope_changes
    cdef long x
    cdef bint narrow
    cdef long least
    cdef readonly long low
    cdef readonly long high
    cdef long best
    cdef Vec starts
    cdef Vec constants
    cdef Vec slopes

    cdef reset(self, long x, long low, long high)
    cdef add(self, long first, long last, long cost, long slope)
    cdef add_ridge(self, long first, long last, long height, long slope)
    cdef _corner(self, long value, long constant, long slope)
    cdef minimise(self)
    cdef _offer(self, long value, long cost)
    cdef long draw_best(self, long draw) except? -1
    cdef long _parts(self) except? -1
    cdef long _ties_in(self, long part) except? -1
    cdef list_pieces(self)
    cdef long cheapest(self, long piece, long first, long last) except? -1
    cdef long cost_in(self, long piece, long value) except? -1
    cdef long cost_of(self, long value) except? -1
    cdef long effort(self) except? -1
