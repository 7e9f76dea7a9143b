"""Every shift and mask of the agents: how several small numbers share one 64-bit word.

Compiled modules get these functions as inline C from `packing.pxd`, provided that they call them
through the module, as in `packing.high(word)`. The two files must say the same.
"""

from __future__ import annotations

from typing import Final

import numpy as np

from mpi_discsp.model.arrays import IntArray

MASK_BITS: Final = 62  # A set that is held as a bit mask has room for the members below this.


def pair(high: int, low: int) -> int:
    """Pack a signed and an unsigned 32-bit number. Pairs sort by `high` first."""
    assert 0 <= low < 2**32
    return (high << 32) + low


def high(word: int) -> int:
    return word >> 32


def low(word: int) -> int:
    return word & 0xFFFFFFFF


def flagged(number: int, flag: int) -> int:
    """Append one bit to a number."""
    return 2 * number + flag


def flag(word: int) -> int:
    return word & 1


def unflagged(word: int) -> int:
    return word >> 1


def toggled(word: int) -> int:
    """Return the same number with the other flag."""
    return word ^ 1


def tagged(number: int, tag: int) -> int:
    """Append a tag from 0 to 3 to a number."""
    return 4 * number + tag


def tag(word: int) -> int:
    return word & 3


def untagged(word: int) -> int:
    return word >> 2


def singleton(member: int) -> int:
    """Return the bit mask of one member. It is empty for a member from `MASK_BITS` up."""
    return 1 << member if member < MASK_BITS else 0


def half(number: int) -> int:
    """Return `number // 2`. Compiled, that operator makes a binary search markedly slower."""
    return number >> 1


def wrapped(number: int, size: int) -> int:
    """Return `number % size` for a size that is a power of two."""
    return number & (size - 1)


def hashed(key: int, size: int) -> int:
    """Scatter a key over a table whose size is a power of two, by multiplicative hashing."""
    return wrapped(((key ^ (key >> 29)) * 0x2545F4914F6CDD1D) >> 30, size)


def scrambled(number: int) -> int:
    """Mix 32 bits one to one. Every seeded first assignment depends on this function."""
    number = low((number ^ (number >> 16)) * 0x45D9F3B)
    number = low((number ^ (number >> 16)) * 0x45D9F3B)
    return number ^ (number >> 16)


def pairs(highs: IntArray, lows: IntArray | int) -> IntArray:
    """Apply `pair` to whole arrays."""
    return np.asarray((highs.astype(np.int64) << 32) + lows)


def halves(words: IntArray) -> tuple[IntArray, IntArray]:
    """Apply `high` and `low` to a whole array."""
    wide = words.astype(np.int64)
    return wide >> 32, wide & 0xFFFFFFFF
