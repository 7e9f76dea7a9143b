cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
cimport mpi_discsp.agent.lcg.records as records
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.lcg.trail cimport Trail


@cython.final
cdef class CycleFinder:
    cdef Trail _trail
    cdef long _patience
    cdef long _credit
    cdef long _stamp
    cdef Vec _stamps
    cdef Vec _positions

    cdef bint is_due(self, records.Arc* arc) except -1
    cdef bint refutes(self, records.Arc* arc) except -1
    cdef long _before(self, long position) except? -2
    cdef _explain(self, records.Arc* arc, long position, long first)
