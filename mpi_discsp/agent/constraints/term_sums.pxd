cimport cython

cimport mpi_discsp.agent.core.packing as packing
from mpi_discsp.agent.constraints.cost_by_value cimport CostByValue
from mpi_discsp.agent.constraints.violation cimport Violation
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.core.containers cimport IntMap
from mpi_discsp.agent.core.intervals cimport Intervals
from mpi_discsp.agent.core.network cimport Network

cdef long ADD, AND, CONSTANT, EQ, GE, GT, INFINITY, LE, LT, MUL, NE, NEG, OR, SUB, SURELY_FALSE
cdef long SURELY_TRUE, NO_PLACE


@cython.final
cdef class TermSums:
    cdef Network _network
    cdef Intervals _tree
    cdef IntMap _by_row
    cdef Vec relations
    cdef Vec constants
    cdef Vec counts_conditions
    cdef Vec first_terms
    cdef Vec _first_mentions
    cdef Vec nodes
    cdef Vec factors
    cdef Vec mentions

    cdef long sum_of(self, long c) except? -1
    cdef long first_mention(self, long number, long place) except? -1
    cdef _read(self, long root)
    cdef long _collect(self, long node, long factor) except? -1
    cdef _add_term(self, long node, bint by_truth, long factor)
    cdef _index_terms(self)


cdef class ExpressionViolation(Violation):
    cdef Intervals _tree
    cdef TermSums _sums
    cdef int* _sum_of
    cdef long* _totals
    cdef Vec _shares
    cdef long* _share_offsets
    cdef long _low
    cdef long _high

    cdef bint check(self, long c) except -1
    cdef update(self, long c, long place, long old)
    cdef bint is_violated(self, long c) except -1
    cdef bint charge(self, long c, long place, long weight, CostByValue costs) except -1
    @cython.final
    cdef _charge_range(
        self, long c, long place, long low, long high, long weight, CostByValue costs
    )
    cdef long least_cost(self, long c, long place, long low, long high) except? -1
    @cython.final
    cdef long _cost(self, long c, long total) except? -1
    @cython.final
    cdef _evaluate(self, long c, long term, long place, long low, long high)
