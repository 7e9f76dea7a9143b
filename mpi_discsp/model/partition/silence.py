"""Keeps METIS's remarks out of standard output, which may be carrying a problem or JSON."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final

_STANDARD_OUTPUT: Final = 1


@contextmanager
def output_discarded() -> Iterator[None]:
    """Discard what C code prints meanwhile. It bypasses `sys.stdout`, and has its own buffer."""
    import ctypes

    try:
        original = os.dup(_STANDARD_OUTPUT)
    except OSError:  # The process has no standard output.
        yield
        return
    flush = ctypes.CDLL(None).fflush
    try:
        flush(None)
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), _STANDARD_OUTPUT)
        yield
    finally:
        flush(None)
        os.dup2(original, _STANDARD_OUTPUT)
        os.close(original)
