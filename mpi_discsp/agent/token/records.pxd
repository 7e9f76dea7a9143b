# The compiled form of `records.py`, which documents each field.

cimport cython

from mpi_discsp.agent.core.arrays cimport RecordArray


cdef struct SyncRow:
    long agent
    long entries
    long log_words
    long fact_words
    long due
    long content_at


@cython.final
cdef class SyncRows(RecordArray):
    cdef inline SyncRow* at(self, long index) noexcept:
        return <SyncRow*>self._at(index, sizeof(SyncRow))

    cdef inline SyncRow* push(self) except NULL:
        return <SyncRow*>self._push(sizeof(SyncRow))


cdef struct Identity:
    long key
    int host
    bint private


@cython.final
cdef class Identities(RecordArray):
    cdef inline Identity* at(self, long index) noexcept:
        return <Identity*>self._at(index, sizeof(Identity))

    cdef inline Identity* push(self) except NULL:
        return <Identity*>self._push(sizeof(Identity))


cdef struct CliqueMember:
    long variable_id
    long owner
    long length


@cython.final
cdef class CliqueMembers(RecordArray):
    cdef inline CliqueMember* at(self, long index) noexcept:
        return <CliqueMember*>self._at(index, sizeof(CliqueMember))

    cdef inline CliqueMember* push(self) except NULL:
        return <CliqueMember*>self._push(sizeof(CliqueMember))


cdef struct CliqueCandidate:
    long variable_id
    long owner
    long score


@cython.final
cdef class CliqueCandidates(RecordArray):
    cdef inline CliqueCandidate* at(self, long index) noexcept:
        return <CliqueCandidate*>self._at(index, sizeof(CliqueCandidate))

    cdef inline CliqueCandidate* push(self) except NULL:
        return <CliqueCandidate*>self._push(sizeof(CliqueCandidate))
