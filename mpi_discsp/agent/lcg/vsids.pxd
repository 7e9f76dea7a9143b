cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Arena, Vec
from mpi_discsp.agent.core.containers cimport Heap, IntMap
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.lcg.records cimport Bounds, VariableRecords
from mpi_discsp.agent.lcg.trail cimport Trail
from mpi_discsp.agent.lcg.variables cimport Variables

cdef long TABLE, AUXILIARY, INTEGER, NO_LITERAL
cdef double BUMP_GROWTH, FORGETTING


@cython.final
cdef class Vsids:
    cdef Network _network
    cdef Trail _trail
    cdef Bounds _bounds
    cdef Variables _variables
    cdef VariableRecords _records
    cdef double _max_activity
    cdef Vec _literals
    cdef IntMap _bound_atoms
    cdef long _capacity
    cdef Arena _arena
    cdef double* _activity
    cdef Heap _own
    cdef Heap _external
    cdef Vec _closed
    cdef Vec _closed_at
    cdef double _increment
    cdef bint _decides_external
    cdef Vec _guide
    cdef long _guided
    cdef long _guided_conflicts
    cdef bint chose_narrowest
    cdef bint prefers_least
    cdef bint keeps_phases

    cpdef seed(self, priorities)
    cpdef follow(self, list literals, long conflicts)
    cdef Vec new_guide(self, long conflicts)
    cdef bint is_following(self) except -1
    cdef bump(self, lit.Lit literal)
    cdef decay(self)
    cdef forget_activity(self)
    cdef _age(self, double factor)
    cdef long _atom_of(self, lit.Lit literal) except? -1
    cdef long _add_atom(self, lit.Lit literal) except? -1
    cdef _widen(self)
    cdef long _variable(self, long atom) except? -1
    cdef Heap _heap_of(self, long variable)
    cdef decide_external(self, bint decides)
    cdef _reopen(self, long atom)
    cdef _close_top(self, Heap heap)
    cdef before_backjump(self, long size)
    cdef save_phases(self, long start)
    cpdef lit.Lit choose(self) except? -1
    cdef long _narrowest_near(self, long x) except? -1
    cdef long more_active_external(self, double share) except? -1
    cdef lit.Lit _decision(self, long atom) except? -1
    cdef bint _goes_low(self, long x) except -1
    cdef lit.Lit _bound_towards_phase(self, long x) except? -1
    cdef lit.Lit _equality_of_phase(self, long x) except? -1
