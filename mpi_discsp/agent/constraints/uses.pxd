cimport cython

cimport mpi_discsp.agent.lcg.literals as lit
from mpi_discsp.agent.core.arrays cimport Vec
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.lcg.encoder cimport Encoder
from mpi_discsp.agent.lcg.records cimport Bounds
from mpi_discsp.agent.lcg.trail cimport Trail

cdef long CAPACITY, DEMAND, DURATION, FIELDS, MODE, NO_PLACE, SELECTOR, START, VARIABLE
cdef long FALSE, TRUE, NO_VIEW


@cython.final
cdef class StoredUses:
    cdef Network _network
    cdef long* _words
    cdef long count

    cdef load(self, long c)
    cdef long leaf(self, long use, long field) except? -1
    cdef long place(self, long leaf) except? -1
    cdef long number(self, long leaf) except? -1


@cython.final
cdef class UseBounds:
    cdef StoredUses _stored
    cdef Trail _trail
    cdef Bounds _bounds
    cdef long count
    cdef Vec _views
    cdef Vec _presences

    cdef _read(self, Encoder encoder)
    cdef long _variable(self, Encoder encoder, long leaf) except? -1
    cdef _use_view(self, Encoder encoder, long leaf)
    cdef lit.Lit _make_presence(self, Encoder encoder, long use) except? -1
    cdef subscribe(self, Encoder encoder, long propagator)
    cdef lit.VarView view(self, long use, long field) except? -1
    cdef lit.Lit presence(self, long use) except? -1
    cdef long least(self, long use, long field) except? -1
    cdef bint takes_room(self, long use) except -1
    cdef bint has_fixed_capacity(self) except -1
    cdef long capacity(self) except? -1
    cdef copy_certain(self, long* durations, long* demands)
    cdef add_size_reason(self, long use, long duration, long demand)
    cdef add_capacity_reason(self, long capacity)
