cimport cython

cimport mpi_discsp.agent.token.records as records
cimport mpi_discsp.agent.core.packing as packing
cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Arena, Reader, Vec
from mpi_discsp.agent.core.containers cimport IntMap
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.lcg.variables cimport Variables
from mpi_discsp.agent.token.nogood_log cimport NogoodRecord
from mpi_discsp.agent.token.records cimport Identities

cdef long INFINITY, AUXILIARY, EQUALITY, BOUND_NAME, EQUALITY_NAME, AUXILIARY_NAME, HANDLE_NAME

cdef long _key(long role, long first, long second) except? -1
cdef long _role(long key) except? -1
cdef long _first(long key) except? -1
cdef long _second(long key) except? -1
cpdef split_name(long name)
cpdef with_clear_names(nogoods, firsts, names)
cdef long _negation(long name) except? -1


@cython.final
cdef class Handles:
    cdef readonly Vec names
    cdef public IntMap numbers

    cpdef long add(self, long name) except? -1


@cython.final
cdef class VariableMap:
    cdef Network _network
    cdef Variables _variables
    cdef Handles _handles
    cdef Identities _identities
    cdef IntMap _by_key

    cdef records.Identity* identity(self, long variable) except NULL
    cdef _add_identity(self, long key, long host, bint private)
    cdef identify_new_variables(self)
    cdef long clear_name(self, lit.Lit literal) except? -1
    cdef long export(self, lit.Lit literal) except? -1
    cdef long _handle(self, long number, bint negated) except? -1
    cdef bint is_handle(self, long name) except -1
    cdef lit.Lit literal_of(self, long name) except? -1
    cdef long _variable_of(self, long key) except? -1
    cdef long _find_or_add(self, long key) except? -1
    cdef long labelled_id(self, lit.Lit literal) except? -1
