"""Lets whoever starts a long computation look in on it, without a clock in the computation.

Code whose time grows with the problem announces its work as it goes. It is counted in items of an
array that NumPy passes over, about 20 ns each. The listener may raise an exception, so such code
must not leave anything half changed that outlives the computation.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Final

OBJECT: Final = 50  # This is the work for a small Python object, such as an expression's node.
CONSTRAINT: Final = 500  # This is the work for a small constraint that is handled on its own.

_listener: ContextVar[Callable[[int], None] | None] = ContextVar("listener", default=None)


def announce(work: int) -> None:
    """Say that so much work is about to be done."""
    if listener := _listener.get():
        listener(work)


@contextmanager
def listening(listener: Callable[[int], None]) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
