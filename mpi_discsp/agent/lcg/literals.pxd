# The inline form of `literals.py`, which documents each type and function.

from libc.limits cimport INT_MAX

cimport mpi_discsp.agent.core.packing as packing
from mpi_discsp.agent.core.checks cimport check

ctypedef long VarView
ctypedef long Lit
ctypedef long Premise
ctypedef long Origin


cdef inline VarView view_of(long variable) noexcept:
    return packing.flagged(variable, 0)

cdef inline VarView integer_view(long x) noexcept:
    return view_of(x + 1)

cdef inline long variable_of(VarView view) noexcept:
    return packing.unflagged(view)

cdef inline VarView opposite(VarView view) noexcept:
    return packing.toggled(view)

cdef inline bint is_negated(VarView view) noexcept:
    return packing.flag(view)

cdef inline Lit at_least(VarView view, long bound) noexcept:
    check(-INT_MAX <= bound <= INT_MAX)
    return packing.pair(bound, view)

cdef inline Lit clamped(VarView view, long bound) noexcept:
    return at_least(view, max(2 - INT_MAX, min(bound, INT_MAX - 1)))

cdef inline Lit boolean(long variable) noexcept:
    return at_least(view_of(variable), 1)

cdef inline VarView view(Lit literal) noexcept:
    return packing.low(literal)

cdef inline long bound(Lit literal) noexcept:
    return packing.high(literal)

cdef inline long variable(Lit literal) noexcept:
    return variable_of(view(literal))

cdef inline Lit negation(Lit literal) noexcept:
    return at_least(opposite(view(literal)), 1 - bound(literal))

cdef inline Premise premise(long position, long slack, bint lifts) noexcept:
    return packing.pair(position, packing.flagged(slack, lifts))

cdef inline long position(Premise premise) noexcept:
    return packing.high(premise)

cdef inline long slack(Premise premise) noexcept:
    return packing.unflagged(packing.low(premise))

cdef inline bint lifts(Premise premise) noexcept:
    return packing.flag(premise)
