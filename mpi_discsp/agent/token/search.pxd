from mpi_discsp.agent.core.arrays cimport Arena, Reader, Vec
from mpi_discsp.agent.token.enumerating cimport EnumeratingSearch


cdef class LearningSearch(EnumeratingSearch):
    cpdef solution(self)
    cpdef evidence(self)
    cpdef evidence_so_far(self)
    cpdef prefer(self, variable_ids, values)
    cpdef blame(self, tickets)
    cpdef joined(self)
    cpdef labelled(self)
    cpdef start_afresh(self)
    cpdef dict save(self)
    cdef _learned(self)
    cpdef restore(self, dict saved)
