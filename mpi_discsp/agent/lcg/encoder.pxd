cimport cython

from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.lcg cimport literals as lit
from mpi_discsp.agent.lcg.propagation cimport Propagation
from mpi_discsp.agent.lcg.solver cimport Solver
from mpi_discsp.agent.lcg.trail cimport Trail
from mpi_discsp.agent.lcg.variables cimport Variables

cdef long FALSE, TRUE


@cython.final
cdef class Encoder:
    cdef public Solver solver
    cdef public Network network
    cdef public Trail trail
    cdef public Variables variables
    cdef public Propagation propagation
    cdef public Vec clause
    cdef public long constraint
    cdef public lit.Origin origin
    cdef long _booleans

    cpdef begin_constraint(self, long c)
    cpdef begin_implied(self, lit.Origin origin)
    cpdef lit.Lit new_boolean(self, bint phase) except? -1
    cpdef lit.Lit at_least(self, lit.VarView view, long bound) except? -1
    cpdef add_clause(self)
    cpdef add_merged_clause(self)
    cpdef imply(self, lit.Lit condition, lit.Lit literal)
    cpdef imply_equal(self, lit.Lit condition, long x, long value)
    cpdef push_differs(self, long x, long value)
    cpdef add_difference(self, lit.Lit condition, lit.VarView source, long gap, lit.VarView target)
    cpdef subscribe_to_bounds(self, long propagator, long x)
