cimport cython

cimport mpi_discsp.agent.constraints.events as events
from mpi_discsp.agent.constraints.cost_by_value cimport CostByValue
from mpi_discsp.agent.constraints.violation cimport Violation
from mpi_discsp.agent.core.arrays cimport Vec

cdef long INFINITY, UNASSIGNED, SPARE_STEPS, SHIFTS_PER_STEP


cdef class ProfileViolation(Violation):
    cdef long capacity
    cdef long* durations
    cdef long* demands
    cdef Vec times
    cdef Vec loads
    cdef long* firsts
    cdef long* lasts
    cdef long* _overloaded
    cdef Vec _events

    cdef load(self, long c)
    cdef charge_step(self, long step, long place, long weight, CostByValue costs)
    cdef long count_tasks(self, long c) except? -1
    cdef long enter_task(self, long c, long task) except? -1
    cdef bint accepts_partial(self) except -1
    cdef bint check(self, long c) except -1
    @cython.final
    cdef Vec _list_events(self, long c)
    cdef update(self, long c, long place, long old)
    cdef bint is_violated(self, long c) except -1
    cdef bint takes_part(self, long c, long place) except -1
    @cython.final
    cdef bint meets_overload(self, long c, long task, long start) except -1
    cdef bint charge(self, long c, long place, long weight, CostByValue costs) except -1
    cdef bint charge_clashes(self, long c, long place, CostByValue costs) except -1
    cdef bint charge_place(
        self, long c, long place, long weight, CostByValue costs, bint always
    ) except -1
    @cython.final
    cdef charge_task(
        self, long c, long task, long start, long weight, CostByValue costs, bint always
    )
    @cython.final
    cdef _charge_steps(self, long c, long place, long weight, CostByValue costs)
    @cython.final
    cdef long step_at(self, long c, long time) except? -1
    @cython.final
    cdef add_task(self, long c, long place, long start, long sign)
    @cython.final
    cdef long _split(self, long c, long time) except? -1
    @cython.final
    cdef _merge(self, long c, long step)
