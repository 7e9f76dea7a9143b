"""Finds a set of constraints that could still be unsolvable, by branch and bound.

It must hold a member of every correction set (the constraints that some assignment violates), and
by Lemma 2 it must meet the weight sum condition. Sets are bit masks, the heaviest bit lowest.
"""

from __future__ import annotations

from collections.abc import Collection, Generator, Iterator, Mapping, Sequence
from functools import reduce
from operator import or_
from typing import Final

_SLICE: Final = 20_000  # So many sets are looked at between two pauses.


def hitting_set(
    corrections: Sequence[Collection[int]], weights: Mapping[int, int], breakouts: int, most: int
) -> Generator[int, None, list[int] | None]:
    """Return one with at most so many constraints, or None if there is none. It yields 0 to pause.

    `weights` must cover the correction sets, and those of the `most` heaviest that weigh above 1.
    """
    names = sorted(weights, key=lambda name: (-weights[name], name))
    bit_of, raises = {name: i for i, name in enumerate(names)}, [weights[n] - 1 for n in names]
    stack = [(0, [sum(1 << bit_of[name] for name in some) for some in corrections])]
    spent = 0
    while stack:
        chosen, missed = stack.pop()
        spent += len(missed) + most + 1
        if spent > _SLICE:
            spent = 0
            yield 0
        missed.sort(key=int.bit_count)
        room = most - chosen.bit_count()
        if _disjoint(missed) > room or (heavy := _made_heavy(chosen, room, raises, breakouts)) < 0:
            continue
        if not missed:
            return [names[bit] for bit in _bits(heavy)]
        taken = reduce(or_, (some for some in missed if some.bit_count() == 1), 0)
        if not taken:
            taken = 1 << max(_bits(missed[0]), key=lambda bit: sum(s >> bit & 1 for s in missed))
            stack.append((chosen, [some & ~taken for some in missed]))
        stack.append((chosen | taken, [some for some in missed if not some & taken]))
    return None


def _disjoint(sets: Sequence[int]) -> int:
    """Return a lower bound on the constraints that it takes to hit them all."""
    count = covered = 0
    for some in sets:
        if not some & covered:
            count, covered = count + 1, covered | some
    return count


def _made_heavy(chosen: int, room: int, raises: Sequence[int], breakouts: int) -> int:
    """Add the heaviest others until the weight sum condition holds. Returns -1 if it cannot."""
    lacking = breakouts - sum(raises[bit] for bit in _bits(chosen))
    for bit, amount in enumerate(raises):
        if lacking <= 0 or room <= 0:
            break
        if not chosen >> bit & 1:
            chosen, room, lacking = chosen | 1 << bit, room - 1, lacking - amount
    return chosen if lacking <= 0 else -1


def _bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
