cimport mpi_discsp.agent.core.packing as packing

cdef long ENDLESS, EFFORT, HEAVIEST_NEXT, RAISES, RAISES_SCALE, SIZE, SMALL_NETWORK, FEW_AGENTS
cdef long EFFORT_PER_EDGE, CYCLE_EFFORT, CYCLE_EFFORT_PER_EDGE, GROWTH, WHOLE


cdef class Switch:
    cdef public long breakouts
    cdef public long cycles

    cdef bint is_due(self, long cycles, long breakouts, long violations, long* summary) except -1
    cpdef bint is_final(self, long cycles, long breakouts) except -1
    cdef long cycle_effort(self, long edges) except? -1
    cpdef long search_effort(self, long cycles, long breakouts) except? -1
    cpdef on_solution(self)
    cpdef list save(self)
    cpdef restore(self, saved)


cdef class AutomaticSwitch(Switch):
    cdef long _first_search
    cdef public long parts
    cdef long _crowd
    cdef long _stage
    cdef long _fewest
    cdef long _progress_step
    cdef long _milestone
    cdef long _forgiven
    cdef long _size

    cdef bint is_due(self, long cycles, long breakouts, long violations, long* summary) except -1
    cdef bint _singles_out(self, long breakouts, long* summary) except -1
    cdef long _budget(self) except? -1
    cdef long cycle_effort(self, long edges) except? -1
    cpdef long search_effort(self, long cycles, long breakouts) except? -1
    cpdef on_solution(self)
    cpdef list save(self)
    cpdef restore(self, saved)


cdef class RoundSwitch(AutomaticSwitch):
    cdef long _round_effort

    cdef bint is_due(self, long cycles, long breakouts, long violations, long* summary) except -1
    cpdef long search_effort(self, long cycles, long breakouts) except? -1
