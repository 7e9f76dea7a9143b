cimport cython

cimport mpi_discsp.agent.constraints.events as events
cimport mpi_discsp.agent.core.packing as packing
cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.constraints.cost_by_value cimport CostByValue
from mpi_discsp.agent.constraints.encoding cimport KindEncoder
from mpi_discsp.agent.constraints.profile cimport ProfileViolation
from mpi_discsp.agent.constraints.uses cimport UseBounds
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.lcg.encoder cimport Encoder
from mpi_discsp.agent.lcg.propagation cimport Propagator, Throttle

cdef long TRUE, MAX_EXCESS, MAX_ENERGY, MAX_OVERLOAD_TASKS
cdef long MAX_POINTWISE_STEPS


cdef class CumulativeViolation(ProfileViolation):
    cdef load(self, long c)
    cdef charge_step(self, long step, long place, long weight, CostByValue costs)


cdef class ResourcePropagator(Propagator):
    cdef public long size
    cdef readonly long capacity
    cdef lit.VarView* start_views
    cdef long* durations
    cdef long* demands
    cdef Vec events
    cdef UseBounds uses

    @cython.final
    cdef _refresh(self)
    @cython.final
    cdef _add_task_reason(self, long task)
    @cython.final
    cdef _add_capacity_reason(self)
    @cython.final
    cdef _add_window_reason(self, long task, long earliest, long latest)


cdef class TimeTable(ResourcePropagator):
    cdef long* _part_begins
    cdef long* _part_ends
    cdef long* step_times
    cdef long* step_loads
    cdef long steps
    cdef long peak

    cdef bint propagate(self) except -1
    @cython.final
    cdef _list_compulsory_parts(self)
    @cython.final
    cdef bint _build_profile(self) except -1
    @cython.final
    cdef bint _blocks(self, long step, long task) except -1
    @cython.final
    cdef long step_at(self, long time) except? -1
    @cython.final
    cdef bint _delay(self, long task) except -1
    @cython.final
    cdef bint _advance(self, long task) except -1
    @cython.final
    cdef explain_load(self, long first, long last, long skipped, long load)


cdef class OverloadCheck(ResourcePropagator):
    cdef Throttle _throttle
    cdef long _next

    cdef bint propagate(self) except -1
    @cython.final
    cdef bint _check(self) except -1
    @cython.final
    cdef bint _check_from(self, long begin) except -1
    @cython.final
    cdef _explain(self, long begin, long end, long last)


cdef class CumulativeEncoder(KindEncoder):
    cpdef encode(self, long c)
    cdef add_resource(self, starts, durations, demands, long capacity)
    cpdef add_overload_check(self, starts, durations, demands, long capacity)
    @cython.final
    cdef _add(self, Propagator propagator, starts)
