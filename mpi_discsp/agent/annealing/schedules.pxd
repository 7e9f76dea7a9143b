cimport cython

cimport mpi_discsp.agent.core.packing as packing
from mpi_discsp.agent.core.arrays cimport Arena
from mpi_discsp.agent.annealing.serial cimport SerialScheme

cdef long ENDLESS, FORWARDS, BACKWARDS, KEYS_PER_TIME, STEPS_PER_CHECK, REACH, COOLNESS, SHAKEN
cdef long ONLY_PLACES, ONLY_MODES, KINDS_OF_SHAKE


@cython.final
cdef class ScheduleAnnealing:
    cdef Arena _arena
    cdef SerialScheme _scheme
    cdef long _tasks
    cdef long _offset
    cdef object _starts
    cdef object _choices
    cdef long* _ends
    cdef long* _modes
    cdef long _makespan
    cdef long* _best_ends
    cdef long* _best_modes
    cdef long _best_makespan
    cdef readonly bint has_proposal
    cdef long _mean
    cdef long _draw

    cdef inline long _random(self, long bound) except? -1
    cpdef compare_with(self, values)
    cdef _accept(self, long makespan)
    cpdef take_proposal(self)
    cpdef long step(self) except 0
    cdef _reverse_order(self)
    cdef _shake(self)
    cdef bint _is_acceptable(self, long makespan) except -1
