cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.constraints.cost_by_value cimport CostByValue
from mpi_discsp.agent.constraints.encoding cimport KindEncoder
from mpi_discsp.agent.constraints.pairs cimport PairMatrix
from mpi_discsp.agent.constraints.violation cimport Violation
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.lcg.encoder cimport Encoder
from mpi_discsp.agent.lcg.propagation cimport Propagator

cdef long FEW_PAIRS, EQ, INFINITY, LE, NE, FALSE, TRUE, MAX_GRADED_SUM


@cython.final
cdef class LinearParameters:
    cdef Network _network
    cdef long arity
    cdef long relation
    cdef long constant
    cdef long* coefficients

    cpdef load(self, long c)


cdef class LinearViolation(Violation):
    cdef LinearParameters _linear
    cdef long* _rooms
    cdef int* _has_grades

    cdef bint check(self, long c) except -1
    cdef update(self, long c, long place, long old)
    cdef bint is_violated(self, long c) except -1
    cdef bint charge(self, long c, long place, long weight, CostByValue costs) except -1
    @cython.final
    cdef _charge_excess(self, long factor, long room, long weight, CostByValue costs)


@cython.final
cdef class LinearSum:
    cdef public long size
    cdef public Vec views
    cdef readonly Vec factors

    cpdef add(self, lit.VarView view, long factor)
    cdef LinearSum merged(self)
    cdef LinearSum negated(self)


cdef class LinearPropagator(Propagator):
    cdef long _size
    cdef long* _views
    cdef long* _factors
    cdef long _limit

    cdef bint propagate(self) except -1
    @cython.final
    cdef _explain(self, long skipped, long spare)


cdef class LinearEncoder(KindEncoder):
    cdef LinearParameters _linear
    cdef PairMatrix _matrix

    cpdef encode(self, long c)
    @cython.final
    cdef LinearSum _terms_of(self, long c)
    @cython.final
    cdef _add_row(self, LinearSum terms, long relation, long constant)
    @cython.final
    cdef _tabulate_equation(self, long c)
    cdef compare(self, lit.Lit condition, LinearSum terms, long relation, long constant)
    @cython.final
    cdef _limit(self, lit.Lit condition, LinearSum terms, long limit)
    cpdef add_propagator(self, lit.Lit condition, LinearSum terms, long limit)
