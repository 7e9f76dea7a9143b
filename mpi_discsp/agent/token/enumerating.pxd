cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Arena, Reader, Vec
from mpi_discsp.agent.token.codec cimport TokenParser
from mpi_discsp.agent.token.improving cimport ImprovingSearch

cdef long DECISION, ENDLESS, FIRST_NOGOOD, INFINITY, REFUTED
cdef long SEARCH, EXCLUDE, FLIP


cdef class EnumeratingSearch(ImprovingSearch):
    cdef Vec _listed
    cdef Vec _unfixed
    cdef bint _has_unfixed
    cdef object _saved_path
    cdef object _saved_nogoods

    cdef _make_values_exclusive(self)
    cpdef exclude(self)
    cdef _advance(self)
    cdef _fix_next_value(self)
    cdef _flip(self, long level)
    cdef bint _push_flipped(self, lit.Lit literal) except -1
    @cython.locals(level=cython.long)
    cdef _on_conflict(self)
    cdef bint _should_settle(self) except -1
    cdef bint _is_tour_due(self) except -1
    cdef _path(self)
    cdef list _entries(self)
    cdef TokenParser _unread_token(self)
    cdef _restore_path(self)
