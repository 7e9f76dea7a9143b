cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.core.domains cimport Domains
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.lcg.records cimport Bounds
from mpi_discsp.agent.lcg.trail cimport Trail
from mpi_discsp.agent.lcg.variables cimport Variables

cdef long NOT_EQUAL, FROM_DOMAIN


@cython.final
cdef class ValuePropagator:
    cdef Network _network
    cdef Domains _domains
    cdef Trail _trail
    cdef Bounds _bounds
    cdef Variables _variables
    cdef lit.Origin _first_origin
    cdef Vec _is_distinct

    cdef require_distinct(self, long c)
    cdef bint on_bound(self, long x, lit.VarView view, long before) except -1
    cdef long _member_from(self, long x, lit.VarView view, long bound) except? -1
    cdef bint _channel(self, long x, lit.VarView view, long before) except -1
    cdef bint _choose_if_fixed(self, lit.VarView view, long value, lit.Lit equal) except -1
    cdef bint on_excluded(self, long x, long value) except -1
    cdef bint on_chosen(self, long x, long value, lit.Lit chosen) except -1
    cdef bint _fix(self, long x, long value, lit.Lit chosen) except -1
    cdef bint _exclude(self, long y, long value, lit.Lit chosen, long c) except -1
