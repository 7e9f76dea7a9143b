cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.lcg.propagation cimport Propagation
from mpi_discsp.agent.lcg.solver cimport Solver
from mpi_discsp.agent.lcg.trail cimport Trail
from mpi_discsp.agent.lcg.variables cimport Variables

cdef long FALSE, TRUE


@cython.final
cdef class Encoder:
    cdef readonly Solver solver
    cdef readonly Network network
    cdef readonly Trail trail
    cdef public Variables variables
    cdef readonly Propagation propagation
    cdef readonly Vec clause
    cdef long effort
    cdef readonly long constraint
    cdef readonly lit.Origin origin
    cdef long _booleans

    cdef begin_constraint(self, long c)
    cpdef begin_implied(self, lit.Origin origin)
    cdef lit.Lit new_boolean(self, bint phase) except? -1
    cpdef lit.Lit at_least(self, lit.VarView view, long bound) except? -1
    cdef add_clause(self)
    cdef add_merged_clause(self)
    cpdef imply(self, lit.Lit condition, lit.Lit literal)
    cdef imply_equal(self, lit.Lit condition, long x, long value)
    cdef push_differs(self, long x, long value)
    cdef add_difference(self, lit.Lit condition, lit.VarView source, long gap, lit.VarView target)
    cdef subscribe_to_values(self, long propagator, long x)
    cdef subscribe_to_bounds(self, long propagator, long x)
