cimport cython

from mpi_discsp.agent.constraints.violation cimport Violation, Violations
from mpi_discsp.agent.core.arrays cimport Arena, Vec
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.core.outbox cimport Outbox

cdef long UNASSIGNED


@cython.final
cdef class Consistency:
    cdef Arena _arena
    cdef Network _network
    cdef Outbox _outbox
    cdef readonly object assignment
    cdef int* value
    cdef object variable_marks
    cdef object constraint_marks
    cdef int* _variable_mark
    cdef int* _constraint_mark
    cdef Violations _violations
    cdef Vec _edges
    cdef long effort

    cdef consider(self, long x)
    cdef bint _accepts_partial(self, long c) except -1
    cdef bint accepts(self, long x, long value, long component) except -1
    @cython.locals(violation=Violation)
    cdef bint _violated(self, long edge, long value) except -1
    cdef _mark(self, long c, long component)
