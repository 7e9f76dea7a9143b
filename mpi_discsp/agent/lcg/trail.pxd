cimport cython

from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.lcg cimport literals as lit
from mpi_discsp.agent.lcg.records cimport Bounds, TrailEntries

cdef long DECISION, MARKED_DECISION


@cython.final
cdef class Trail:
    cdef public Bounds bounds
    cdef public TrailEntries entries
    cdef public long size
    cdef public Vec premises
    cdef public long pending
    cdef public Vec decisions
    cdef public lit.Origin conflict_origin
    cdef public long checks

    cpdef long add_variable(self, long low, long high) except? -1
    cdef _add_view(self, long lower)
    cpdef bint is_decision(self, lit.Origin origin) except -1
    cpdef long size_at(self, long level) except? -1
    cpdef long first_reaching(self, long position, long bound) except? -1
    cpdef long position_of(self, lit.Lit literal) except? -1
    cpdef add_reason(self, lit.Lit literal)
    cpdef add_bound_reason(self, lit.VarView view, long bound)
    cpdef add_lifting_reason(self, lit.VarView view)
    cdef _add_premise(self, lit.VarView view, long bound, bint lifts)
    cpdef lit.Lit literal_of(self, lit.Premise premise, long lift) except? -1
    cpdef bint infer(self, lit.Lit literal, lit.Origin origin) except -1
    cpdef bint fail(self, lit.Origin origin) except -1
    cpdef bint push(self, lit.Lit literal, lit.Origin origin) except -1
    cpdef backtrack_to(self, long size)
    cpdef truth(self, lit.Lit literal)
    cpdef lit.Lit literal_at(self, long position) except? -1
    cpdef lit.Origin origin_at(self, long position) except? -1
    cpdef list reason_at(self, long position, long lift)
