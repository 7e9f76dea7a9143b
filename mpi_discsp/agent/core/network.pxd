cimport cython

cimport mpi_discsp.agent.core.packing as packing
from mpi_discsp.agent.core.arrays cimport Arena, Reader, Vec
from mpi_discsp.agent.core.containers cimport IntMap
from mpi_discsp.agent.core.domains cimport Domains

cdef long DIFFERENCE, DISJUNCTION, INFINITY, NOT_EQUAL, BINARY_KINDS, SHORT_SCOPE


@cython.final
cdef class Network:
    cdef Arena _arena
    cdef readonly object view
    cdef public long agent
    cdef public long variables
    cdef public long constraints
    cdef long edges
    cdef readonly Domains domains
    cdef int* owner
    cdef int* variable_id
    cdef int* constraint_id
    cdef int* kind
    cdef int* scope_start
    cdef int* scope
    cdef int* row
    cdef long* row_start
    cdef long* parameters
    cdef int* public
    cdef int* edge_start
    cdef int* edge_constraint
    cdef int* edge_band
    cdef int* edge_other
    cdef long* band_low
    cdef long* band_high
    cdef dict indexes
    cdef Reader _reader
    cdef Vec _owners
    cdef Vec _kept_owners
    cdef IntMap _kept_at

    cdef long arity(self, long c) except? -1
    cpdef long variable(self, long c, long place) except? -1
    cdef Reader read_parameters(self, long c)
    cdef bint has_band(self, long c) except -1
    cdef long band(self, long c, long place) except? -1
    cpdef bint mine(self, long x) except -1
    cdef long keeper(self, long c) except? -1
    cdef bint is_public(self, long c) except -1
    cdef Vec other_owners(self, long c)
    cdef _keep_owners(self, long c)
    cpdef long find(self, long variable_id) except? -1
    cdef _link(self)
    cdef _set_bands(self, long c)
