cimport cython

cimport mpi_discsp.agent.core.packing as packing
from mpi_discsp.agent.agent cimport Agent
from mpi_discsp.agent.core.arrays cimport Arena, Reader, Vec
from mpi_discsp.agent.core.containers cimport IntMap
from mpi_discsp.agent.core.messages cimport Message

cdef long IN_BREAKOUT, WORD_BYTES, PATIENCE, POLL_COST, STEP_COST, SLICE_COST, WORDS_PER_COST
cdef long LINGER_POLLS


@cython.final
cdef class Traffic:
    cdef readonly long total
    cdef IntMap _rows
    cdef Vec _pairs
    cdef Vec _messages
    cdef Vec _bytes

    cpdef add(self, long sender, long receiver, long messages, long size)
    cpdef rows(self)


@cython.final
cdef class Host:
    cdef readonly list agents
    cdef readonly object transport
    cdef readonly list news
    cdef readonly long exported
    cdef readonly long imported
    cdef readonly Traffic traffic
    cdef Vec _queue
    cdef Vec _inbox
    cdef Reader _stream
    cdef Message _message
    cdef list _ready
    cdef Arena _arena
    cdef int* _rank_of
    cdef int* _seat_of
    cdef bint _transport_only
    cdef dict _bundles
    cdef bint _bundling
    cdef long _spent

    cpdef bint serve(self) except -1
    cdef bint _linger(self) except -1
    @cython.locals(agent=Agent)
    cpdef long phase(self) except? -1
    cpdef bint is_idle(self) except -1
    @cython.locals(agent=Agent)
    cpdef hold(self, bint held)
    cdef _route(self)
    @cython.locals(bundle=Vec)
    cdef _export(self, long rank, long start, long stop)
    @cython.locals(bundle=Vec)
    cdef _send_bundles(self)
    cdef _import(self, transport)
    @cython.locals(agent=Agent)
    cdef _deliver(self)
    @cython.locals(agent=Agent)
    cdef _let_work(self)
    cdef _follow_up(self, Agent agent)
