cimport cython

cimport mpi_discsp.agent.core.packing as packing
from mpi_discsp.agent.core.arrays cimport Arena, Vec
from mpi_discsp.agent.core.network cimport Network
from mpi_discsp.agent.disbo.detection.rounds cimport Rounds


@cython.final
cdef class Ghosts:
    cdef Arena _arena
    cdef Network _network
    cdef Rounds _rounds
    cdef int* _ghost_start
    cdef int* _ghosts
    cdef int* _audience_start
    cdef Vec _audience
    cdef int* _slots
    cdef int* _last_seen
    cdef Vec _news_slots
    cdef Vec _news_words
    cdef Vec _news_previous
    cdef long* _latest

    cdef long ghost(self, long place, long slot) except? -1
    cdef announce(self, long x, long word)
    cdef bint has_news(self, long place) except -1
    cdef write_news(self, long place, Vec queue)
    cdef _list_ghosts(self)
    cdef _list_audiences(self)
    cdef _admit(self, long x, long agent)
