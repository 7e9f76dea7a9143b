cimport cython

cimport mpi_discsp.agent.core.packing as packing
from mpi_discsp.agent.constraints.cost_by_value cimport CostByValue
from mpi_discsp.agent.constraints.cumulative cimport CumulativeViolation
from mpi_discsp.agent.constraints.uses cimport StoredUses
from mpi_discsp.agent.core.arrays cimport Vec

cdef long CAPACITY, DEMAND, DURATION, INFINITY, MAX_EXCESS, MODE, NO_PLACE, SELECTOR, START
cdef long UNASSIGNED, NO_USE, SEVERAL


cdef class FlexibleViolation(CumulativeViolation):
    cdef StoredUses _uses
    cdef Vec _starts
    cdef Vec _durations
    cdef Vec _demands
    cdef long* _first_uses
    cdef Vec _mentions
    cdef long* _first_mentions
    cdef long* _mention_ends

    cdef long _most_uses(self) except? -1
    cdef load(self, long c)
    @cython.locals(mentions=Vec)
    cdef _index_uses(self, long c)
    cdef long _first_mention(self, long c, long place) except? -1
    cdef long _term(self, long c, long leaf, long place, long value) except? -1
    cdef long _span(self, long c, long use, long place, long near, long far) except? -1
    cdef long _recall(self, long c, long use) except? -1
    cdef long count_tasks(self, long c) except? -1
    cdef long enter_task(self, long c, long task) except? -1
    cdef update(self, long c, long place, long old)
    cdef bint takes_part(self, long c, long place) except -1
    cdef bint charge_place(
        self, long c, long place, long weight, CostByValue costs, bint always
    ) except -1
    cdef long _only_use_started_by(self, long c, long place) except? -1
    cdef long least_cost(self, long c, long place, long low, long high) except? -1
    cdef _add_present_uses(self, long c, long place, long sign)
    cdef long _cost_between(self, long c, long place, long near, long far) except? -1
    cdef long _overload(self, long c, long capacity) except? -1
    cdef long _added_overload(self, long c, long use, long start, long capacity) except? -1
