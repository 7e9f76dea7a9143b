"""Arrays for the hot loops: memoryviews here, and bare pointers in `arena.pyx`, which replaces
this module when compiled. So plain Python checks bounds and overflow, and C pays for neither."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = "memoryview[int]"  # 32 bits an item
Longs: TypeAlias = "memoryview[int]"  # 64 bits
Floats: TypeAlias = "memoryview[float]"


class Arena:
    """Keeps arrays alive while it lives. An array of the right type is shared, not copied."""

    def ints(self, array: NDArray[Any]) -> Ints:
        return np.ascontiguousarray(array, np.int32).data

    def longs(self, array: NDArray[Any]) -> Longs:
        return np.ascontiguousarray(array, np.int64).data

    def floats(self, array: NDArray[Any]) -> Floats:
        return np.ascontiguousarray(array, np.float64).data.cast("B").cast("d")

    def new_ints(self, size: int, fill: int) -> Ints:
        return self.ints(np.full(size, fill, np.int32))

    def new_longs(self, size: int, fill: int) -> Longs:
        return self.longs(np.full(size, fill, np.int64))
