cimport cython

from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.core.network cimport Network

cdef long ABS, ADD, AND, CHOICE, CONSTANT, DIV, EQ, FLOOR_DIV, FLOOR_MOD, GE, GT, LE, LT, MAX, MIN
cdef long MOD, MUL, NE, NEG, NOT, POW, SUB, SURELY_FALSE, SURELY_TRUE, UNKNOWN, VARIABLE, DEFINED
cdef long DOUBTFUL, UNDEFINED, NODE_HEADER

cdef long _truth_of(bint holds, bint fails) except? -1
cdef long _negated(long truth) except? -1
cdef long _quotient(long a, long b, bint floored) except? -1
cdef long _power(long base, long exponent) except? -1


@cython.final
cdef class Intervals:
    cdef Network _network
    cdef long* _words
    cdef Vec _lows
    cdef Vec _highs
    cdef readonly long low
    cdef readonly long high
    cdef long _doubt

    cpdef long prepare(self, long c) except? -1
    cpdef assume(self, long place, long low, long high)
    cdef assume_values(self, long c, long node, int* values)
    cdef long op(self, long node) except? -1
    cdef bint is_leaf(self, long node) except -1
    cdef bint is_truth_value(self, long node) except -1
    cdef bint is_comparison(self, long node) except -1
    cdef bint is_connective(self, long node) except -1
    cdef long leaf(self, long node) except? -1
    cdef long first_child(self, long node) except? -1
    cpdef long after(self, long node) except? -1
    cpdef list places_in(self, long node)
    cdef bint is_total(self, long node, long stop) except -1
    cdef long only_unknown_factor(self, long node) except? -1
    cdef long constant_factor(self, long node) except? -1
    cpdef long truth(self, long node) except? -1
    cdef evaluate(self, long node)
    cdef _yield(self, long low, long high, long doubt)
    cdef long _connective(self, long node) except? -1
    cdef long _comparison(self, long node) except? -1
    cdef _choice(self, long condition)
    cdef _fold(self, long op, long child, long stop)
    cdef _combine(self, long op, long a, long b, long c, long d)
    cdef _span(self, long p, long q, long r, long s)
    cdef _divide(self, long op, long a, long b, long c, long d)
    cdef _raise(self, long a, long b, long c, long d)
