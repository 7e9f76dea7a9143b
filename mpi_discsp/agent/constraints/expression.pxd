cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.constraints.encoding cimport KindEncoder
from mpi_discsp.agent.constraints.linear cimport LinearEncoder, LinearSum
from mpi_discsp.agent.constraints.pairs cimport PairMatrix
from mpi_discsp.agent.constraints.parity cimport ParityPropagator
from mpi_discsp.agent.constraints.shaving cimport ShavingPropagator
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.core.intervals cimport Intervals
from mpi_discsp.agent.lcg.encoder cimport Encoder

cdef long FEW_PAIRS, MOST_PAIRS, ADD, AND, CONSTANT, EQ, GE, GT, LE, LT, MUL, NE, NEG, NOT, OR
cdef long FLOOR_MOD, MOD, SUB, SURELY_FALSE, SURELY_TRUE, UNKNOWN, VARIABLE, FALSE, NO_LITERAL, TRUE
cdef long MAX_TABULATED_LITERALS, MAX_TABULATION_EFFORT, MAX_UNPREPARED_SCOPE


@cython.final
cdef class Comparison:
    cdef LinearSum terms
    cdef long relation
    cdef long constant


cdef class ExpressionEncoder(KindEncoder):
    cdef Intervals _tree
    cdef LinearEncoder _linear
    cdef PairMatrix _matrix
    cdef long _preparing
    cdef long _next_node
    cdef long _end_node

    cdef bint prepare(self, long c) except -1
    cpdef encode(self, long c)
    @cython.final
    cdef _exclude_values(self, long x, long root)
    @cython.final
    cdef bint _tabulate(self, long c, long root) except -1
    @cython.final
    cdef _mark_allowed(self, long root, long row, long first, long last)
    @cython.final
    cdef _enforce(self, lit.Lit condition, long node, bint wanted)
    @cython.final
    cdef bint _enforce_parity(self, lit.Lit condition, long node, bint wanted) except -1
    @cython.final
    cdef bint _is_constant(self, long node, long value) except -1
    @cython.final
    cdef lit.Lit _literal_of_term(self, long node) except? -1
    @cython.final
    cdef _enforce_any(self, lit.Lit condition, long node, bint wanted)
    @cython.final
    cdef lit.Lit _implying(self, long node, bint wanted) except? -1
    @cython.final
    cdef lit.Lit _as_literal(self, Comparison test) except? -1
    @cython.final
    cdef bint _needs_no_intervals(self, long node) except -1
    @cython.final
    cdef bint _is_linear_test(self, long node) except -1
    @cython.final
    cdef bint _is_linear(self, long node) except -1
    @cython.final
    cdef Comparison _read_test(self, long node, bint wanted)
    @cython.final
    cdef long _collect(self, long node, long factor, LinearSum terms) except? -1
    @cython.final
    cdef long _collect_truth(self, long node, long factor, LinearSum terms) except? -1
    @cython.final
    cdef bint _is_equality_of_leaves(self, long node) except -1
