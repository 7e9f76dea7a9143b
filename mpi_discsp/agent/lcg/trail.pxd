cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.lcg.records cimport Bounds, TrailEntries

cdef long DECISION, MARKED_DECISION


@cython.final
cdef class Trail:
    cdef readonly Bounds bounds
    cdef readonly TrailEntries entries
    cdef public long size
    cdef readonly Vec premises
    cdef long pending
    cdef Vec decisions
    cdef lit.Origin conflict_origin
    cdef readonly Vec further_origins
    cdef long blamed
    cdef bint is_thorough
    cdef readonly long checks

    cpdef long add_variable(self, long low, long high) except? -1
    cdef _add_view(self, long lower)
    cpdef bint is_decision(self, lit.Origin origin) except -1
    cdef long size_at(self, long level) except? -1
    cdef long first_reaching(self, long position, long bound) except? -1
    cdef long position_of(self, lit.Lit literal) except? -1
    cdef long root_bound(self, lit.VarView view) except? -1
    cdef bint is_settled(self, lit.Lit literal) except -1
    cdef add_reason(self, lit.Lit literal)
    cdef add_bound_reason(self, lit.VarView view, long bound)
    cpdef add_entry_reason(self, long position)
    cdef add_lifting_reason(self, lit.VarView view)
    cdef _add_premise(self, lit.VarView view, long bound, bint lifts)
    cdef lit.Lit literal_of(self, lit.Premise premise, long lift) except? -1
    cdef bint infer(self, lit.Lit literal, lit.Origin origin) except -1
    cpdef bint fail(self, lit.Origin origin) except -1
    cdef bint push(self, lit.Lit literal, lit.Origin origin) except -1
    cdef backtrack_to(self, long size)
    cpdef truth(self, lit.Lit literal)
    cpdef view_state(self, lit.VarView view)
    cpdef lit.Lit literal_at(self, long position) except? -1
    cpdef lit.Origin origin_at(self, long position) except? -1
    cpdef list reason_at(self, long position, long lift)
