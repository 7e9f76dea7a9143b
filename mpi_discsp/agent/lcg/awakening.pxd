cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.lcg.trail cimport Trail

cdef long FROM_DOMAIN, AWAKE, LOCAL, ANNOUNCED, FOREIGN


@cython.final
cdef class Awakening:
    cdef Trail _trail
    cdef long asleep
    cdef Vec _awaited
    cdef Vec _roles
    cdef Vec _sleepers
    cdef long _forced
    cdef Vec ready
    cdef bint _has_begun

    cdef set_role(self, long variable, long role)
    cdef long _role(self, lit.VarView view) except? -1
    cdef bint is_asleep(self, lit.VarView view) except -1
    cdef add_arc(self, lit.VarView source, lit.VarView target)
    cdef _put_to_sleep(self, lit.VarView view)
    cdef begin(self)
    cdef on_followed(self, lit.VarView target)
    cdef on_announced(self, lit.VarView view)
    cdef force(self)
    cdef wake(self, lit.VarView view)
    cdef wake_all(self)
