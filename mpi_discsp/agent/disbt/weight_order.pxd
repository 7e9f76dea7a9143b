from mpi_discsp.agent.core.containers cimport Heap
from mpi_discsp.agent.core.search cimport SearchContext
from mpi_discsp.agent.disbt.order cimport Order

cdef long INFINITY, ACTION, ADD, ANSWER, ASK, BEST_OWNER, BEST_SUM, CALLER, CURSOR, DEPTH, ELECT
cdef long EXTEND, FIND, FIRST, FORCED, FOUND, FROM, JOIN, ROOT, SUBJECT, TRY, OVERRIDING


cdef class WeightOrder(Order):
    cdef int* _weight
    cdef object _sums
    cdef long* _sum
    cdef object _joins
    cdef int* _joined
    cdef Heap _candidates
    cdef int* _by_weight
    cdef long _heaviest

    cpdef start(self, long focus)
    cdef start_at(self, long agent)
    cpdef grow(self, long x)
    cdef leave_component(self)
    cdef _elect_root(self)
    cdef act(self)
    cdef _find_var(self, long answered)
    cdef _hand_down(self)
    cdef _sum_weights(self, long x)
    cdef _add_var(self, long x, long position, long forced)
    cdef _hear_of_var(self)
    cdef _inform_next(self, long x, long informed)
    cdef _count_constraints(self, long x, long forced)
    cdef long _sum_with(self, long x, long c) except? -1
    cdef long _neighbour_after(self, long x, long agent) except? -1
    cdef long _heaviest_left(self) except? -1
    cdef long _bid(self) except? -1
    cdef _take_own_root(self)
    cdef _vote(self)
    cdef _take_root(self, long c)
    cpdef dict save(self)
    cpdef restore(self, dict saved)
