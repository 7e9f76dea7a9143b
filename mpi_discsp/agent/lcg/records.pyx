# cython: language_level=3
"""The compiled form of `records.py`. All but the constructors is inline in `records.pxd`."""


cdef class Bounds:
    def __cinit__(self):
        self._width = sizeof(ViewState)


cdef class TrailEntries:
    def __cinit__(self):
        self._width = sizeof(TrailEntry)


cdef class VariableRecords:
    def __cinit__(self):
        self._width = sizeof(Variable)


cdef class Usages:
    def __cinit__(self):
        self._width = sizeof(Usage)


cdef class WatchLists:
    pass


cdef class ArcLists:
    pass


cdef class SubscriptionLists:
    pass


cdef class ClauseArena:
    def __cinit__(self):
        check(sizeof(ClauseHeader) == HEADER_WORDS * sizeof(long))
        self.words = Vec()

    cdef long add(self, Lit* literals, long size) except -1:
        cdef long clause = self.words.size
        self.words.grow_to(clause + HEADER_WORDS, 0)
        self.header(clause).size = size
        self.words.extend(literals, 0, size)
        return clause
