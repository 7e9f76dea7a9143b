"""Prints for people. Text from a file must not be able to steer the terminal."""

from __future__ import annotations

import sys

from mpi_discsp.results.text.phrases import plain


def note(text: str) -> None:
    print(f"note: {plain(text)}", file=sys.stderr, flush=True)


def complain(text: str) -> None:
    print(f"error: {plain(text)}", file=sys.stderr, flush=True)
