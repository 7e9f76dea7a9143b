cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.constraints.cumulative cimport OverloadCheck, ResourcePropagator, TimeTable
from mpi_discsp.agent.constraints.encoding cimport KindEncoder
from mpi_discsp.agent.constraints.uses cimport StoredUses, UseBounds
from mpi_discsp.agent.lcg.encoder cimport Encoder

cdef long DEMAND, DURATION, MAX_OVERLOAD_TASKS, MODE, NO_PLACE, SELECTOR, START, TRUE
cdef long MAX_PAIRWISE_USES


cdef class FlexibleTimeTable(TimeTable):
    cdef long _next

    cdef bint propagate(self) except -1
    cdef bint _rule_out_too_large(self) except -1
    cdef bint _rule_out_blocked(self) except -1
    cdef bint _is_blocked(self, long use, long duration, long demand, bint explains) except -1


cdef class FlexibleEncoder(KindEncoder):
    cdef StoredUses _stored
    cdef long _prepared

    cdef bint prepare(self, long c) except -1
    @cython.locals(uses=UseBounds)
    cpdef encode(self, long c)
    cdef long _start(self, long c, long use) except? -1
    cdef _add(self, ResourcePropagator propagator, UseBounds uses)
    cdef bint _is_machine(self, UseBounds uses) except -1
    cdef bint _exclude_each_other(self, long one, long other) except -1
    cdef _keep_apart(self, UseBounds uses, long one, long other)
    cdef lit.Lit _new_order(self, UseBounds uses, long before, long after) except? -1
    cdef _order(self, UseBounds uses, lit.Lit condition, long before, long after)
