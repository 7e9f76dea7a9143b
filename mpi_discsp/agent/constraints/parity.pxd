cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.lcg.encoder cimport Encoder
from mpi_discsp.agent.lcg.propagation cimport Propagator

cdef long NO_LITERAL


cdef class ParityPropagator(Propagator):
    cdef Vec _literals
    cdef bint _is_odd

    @cython.locals(last_open=lit.Lit, lacks_one=cython.bint)
    cdef bint propagate(self) except -1
    cdef _explain(self)
