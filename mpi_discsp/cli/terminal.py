"""Prints for people. Text from a file must not be able to steer the terminal."""

from __future__ import annotations

import sys


def plain(text: str) -> str:
    """Return the text with control characters spelt out."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def note(text: str) -> None:
    print(f"note: {plain(text)}", file=sys.stderr, flush=True)


def complain(text: str) -> None:
    print(f"error: {plain(text)}", file=sys.stderr, flush=True)
