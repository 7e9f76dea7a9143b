# The inline form of `packing.py`, which documents each function.

from libc.stdint cimport uint64_t

from mpi_discsp.agent.core.checks cimport check


cdef inline long pair(long high, long low) noexcept:
    check(low >> 32 == 0)
    return <long>(<uint64_t>high << 32) + low

cdef inline long high(long word) noexcept:
    return word >> 32

cdef inline long low(long word) noexcept:
    return word & 0xFFFFFFFFL

cdef inline long flagged(long number, long flag) noexcept:
    return 2 * number + flag

cdef inline long flag(long word) noexcept:
    return word & 1

cdef inline long unflagged(long word) noexcept:
    return word >> 1

cdef inline long toggled(long word) noexcept:
    return word ^ 1

cdef inline long tagged(long number, long tag) noexcept:
    return 4 * number + tag

cdef inline long tag(long word) noexcept:
    return word & 3

cdef inline long untagged(long word) noexcept:
    return word >> 2

cdef inline long singleton(long member) noexcept:
    return 1L << member if member < 62 else 0

cdef inline long half(long number) noexcept:
    return number >> 1

cdef inline long wrapped(long number, long size) noexcept:
    return number & (size - 1)

cdef inline long hashed(long key, long size) noexcept:
    return wrapped(((key ^ (key >> 29)) * 0x2545F4914F6CDD1DL) >> 30, size)

cdef inline long scrambled(long number) noexcept:
    number = low((number ^ (number >> 16)) * 0x45D9F3B)
    number = low((number ^ (number >> 16)) * 0x45D9F3B)
    return number ^ (number >> 16)
