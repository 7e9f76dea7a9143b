cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Arena, Vec
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.lcg.clauses cimport ClauseDatabase
from mpi_discsp.agent.lcg.records cimport Usages, VariableRecords
from mpi_discsp.agent.lcg.trail cimport Trail

cdef long AUXILIARY, EQUALITY, FALSE, FROM_DOMAIN, INTEGER, MAX_VALUE


@cython.final
cdef class Variables:
    cdef Network _network
    cdef Trail _trail
    cdef ClauseDatabase _clauses
    cdef long _max_listed_values
    cdef readonly VariableRecords records
    cdef Usages usages
    cdef Vec _clause

    cdef _add_integers(self, phases)
    cdef _add_record(self, long role, long parent, long ordinal, long phase)
    cdef lit.Lit add_auxiliary(self, long c, long ordinal, bint phase) except? -1
    cdef long add_external(self, bint is_integer) except? -1
    cpdef long phase(self, long x) except? -1
    cdef set_phase(self, long x, long value)
    cdef long integer_of(self, long variable) except? -1
    cpdef lit.VarView bounded_view(self, long x) except? -1
    cpdef bint uses_bounds(self, long x) except -1
    cdef bint can_list(self, long x) except -1
    cdef bint can_list_scope(self, long c) except -1
    cdef use_values(self, long x, bint exclusive)
    cdef branch_by_value(self, long x)
    cdef long count_values(self, long x) except? -1
    cdef lit.Lit equals(self, long x, long value) except? -1
    cpdef lit.Lit equality(self, long x, long index) except? -1
    cdef _list_values(self, long x)
    cdef close(self, long x)
    cdef push_fixing(self, long x, long value, Vec literals)
    cpdef prefer_value(self, long x, long value)
    cpdef prefer_values(self, values)
    cpdef prefer(self, long variable, long value)
    cpdef long value(self, long x) except? -1
    cpdef describe(self, long variable)
