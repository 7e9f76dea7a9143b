cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Reader
from mpi_discsp.agent.core.incumbent cimport Incumbent
from mpi_discsp.agent.lcg.neighbourhoods cimport Neighbourhoods
from mpi_discsp.agent.token.settling cimport SettlingSearch

cdef long APART, EXHAUSTED, INFINITY, REFUTED, PROBE_CONFLICTS, FIRST_STALL, STALL_GROWTH
cdef long LONE_SHARE, IMPROVING_SHARE, PROVING_SHARE


cdef class ImprovingSearch(SettlingSearch):
    cdef Incumbent _incumbent
    cdef bint _optimises
    cdef long _goal
    cdef long _capped
    cdef long _stride
    cdef long _improved_at
    cdef long _stall
    cdef Neighbourhoods _neighbourhoods
    cdef object _turns
    cdef long _turn_at
    cdef long _proposed_at
    cdef long _compared

    cdef _mark_costs(self)
    cpdef improve(self, bint is_own_solution)
    cdef _prefer_incumbent(self)
    cdef _choose_stride(self, bint is_own_solution)
    cdef _probe(self)
    cpdef read(self, Reader payload)
    cdef _advance(self)
    cpdef take_proposals(self, turns)
    cdef bint _is_annealing_due(self) except -1
    cdef _anneal(self)
    cdef _propose(self, rows)
    cdef _tighten(self)
    cdef _cap_goals(self)
    cpdef adopt(self)
    @cython.locals(floor=cython.long, size=cython.long)
    cdef _note_floor(self)
    cdef _on_conflict(self)
    cdef _continue_tour(self)
    cdef _restart(self)
    cdef bint _enters_neighbourhood(self) except -1
    cdef long _share_of_neighbourhoods(self) except? -1
    cdef _decide(self, lit.Lit literal, lit.Origin origin)
    cdef lit.Lit _side_of_copy(self, lit.Lit literal) except? -1
