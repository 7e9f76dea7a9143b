# cython: language_level=3
"""The compiled form of `records.py`. All but the constructors is inline in `records.pxd`."""


cdef class SyncRows:
    def __cinit__(self):
        self._width = sizeof(SyncRow)


cdef class Identities:
    def __cinit__(self):
        self._width = sizeof(Identity)


cdef class CliqueMembers:
    def __cinit__(self):
        self._width = sizeof(CliqueMember)


cdef class CliqueCandidates:
    def __cinit__(self):
        self._width = sizeof(CliqueCandidate)
