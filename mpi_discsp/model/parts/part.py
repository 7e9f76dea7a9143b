"""What marks a problem as a part, and the ids by which all parties know its items."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mpi_discsp.model.arrays import IntArray, places_in


@dataclass(frozen=True, eq=False)
class Ids:
    """The id of each of a part's variables, or of each of its constraints. They may have gaps."""

    numbers: IntArray = field(default_factory=lambda: np.empty(0, np.int32))
    limit: int = 0  # No party uses an id from here on.

    @cached_property
    def order(self) -> IntArray:
        """The part's indices, in ascending order of their ids."""
        return np.argsort(self.numbers, kind="stable").astype(np.int32)

    @cached_property
    def _lookup(self) -> tuple[IntArray, IntArray]:
        """The ids in ascending order, and their indices followed by the -1 for an absent id."""
        return self.numbers[self.order], np.append(self.order, np.int32(-1))

    def indices(self, ids: IntArray) -> IntArray:
        """Return the part's index for each id, or -1 where it has no such item."""
        ascending, indices = self._lookup
        return indices[places_in(ascending, ids)]


@dataclass(frozen=True, eq=False)
class Part:
    """The ids are empty until the parties have been linked."""

    holders: tuple[int, ...]  # It is the part of these agents. Only a merged run has several.
    variables: Ids = field(default_factory=Ids)
    constraints: Ids = field(default_factory=Ids)

    def arrays(self) -> dict[str, IntArray]:
        return {
            "holders": np.array(self.holders, np.int64),
            "variable_ids": self.variables.numbers,
            "constraint_ids": self.constraints.numbers,
            "id_limits": np.array([self.variables.limit, self.constraints.limit], np.int64),
        }

    @classmethod
    def of_arrays(cls, arrays: Mapping[str, IntArray]) -> Part:
        ids = (arrays[name].astype(np.int32) for name in ("variable_ids", "constraint_ids"))
        return cls(tuple(arrays["holders"].tolist()), *map(Ids, ids, arrays["id_limits"].tolist()))
