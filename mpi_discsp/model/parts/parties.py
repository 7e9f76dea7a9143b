"""What the holders of a problem can work out together.

Code that takes `Parties` runs at every party, on its own part, and all make the same calls in the
same order. A whole problem is the case of one holder, so the same code serves it too.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Final, TypeVar

from mpi_discsp.model.arrays import IntArray

if TYPE_CHECKING:
    from mpi_discsp.model.problem import Problem

T = TypeVar("T")


class Parties:
    """This class is the one holder of a whole problem. `runtime/parts/` has that for several."""

    agent = 0  # This party's number is its rank. It takes on whatever belongs to nobody.
    count = 1

    def holds(self, agent: int) -> bool:
        """Say whether an agent's part is here."""
        return True

    def keeps(self, problem: Problem, scope: Iterable[int]) -> bool:
        """Say whether a constraint or a cost on these variables counts here."""
        return True

    def kept(self, problem: Problem, constraints: IntArray) -> IntArray:
        """Return those of some constraints that count here."""
        return constraints

    def exchange(self, letters: Mapping[int, T]) -> dict[int, T]:
        """Give each letter to the party that is its key, and return those that came, by sender."""
        assert not letters
        return {}

    def everyones(self, value: T) -> list[T]:
        """Return every party's value. All parties see them all."""
        return [value]

    # The others tell every party the result, and not who contributed what.

    def sums(self, numbers: Iterable[int]) -> list[int]:
        """All parties give equally many numbers."""
        return list(numbers)

    def any(self, truth: object) -> bool:
        return bool(truth)

    def greatest(self, number: int | None) -> int | None:
        """A party may give None, and if all do, that is the result."""
        return number

    def gcd(self, number: int) -> int:
        return number


WHOLE: Final = Parties()
