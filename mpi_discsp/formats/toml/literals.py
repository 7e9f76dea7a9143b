"""Python values as TOML text."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping

_BARE = re.compile(r"[A-Za-z0-9_-]+")
_WIDTH = 100


def string(text: str) -> str:
    """Control characters are escaped, so the file is safe to show in a terminal."""
    text = text.replace("\\", "\\\\").replace('"', '\\"')
    if not unicodedata.is_normalized("NFC", text):  # Reading would join accents to their letters.
        text = "".join(char if char.isascii() else _escaped(ord(char)) for char in text)
    if not text.isprintable():
        text = "".join(char if char.isprintable() else _escaped(ord(char)) for char in text)
    return f'"{text}"'


def _escaped(code: int) -> str:
    if 0xD800 <= code <= 0xDFFF:  # A file name that is not UTF-8 gives such half characters.
        code = 0xFFFD
    return f"\\u{code:04X}" if code <= 0xFFFF else f"\\U{code:08X}"


def key(name: str) -> str:
    return name if _BARE.fullmatch(name) else string(name)


def value(item: object) -> str:
    if isinstance(item, str):
        return string(item)
    if isinstance(item, Mapping):
        return "{ " + ", ".join(f"{key(k)} = {value(v)}" for k, v in item.items()) + " }"
    if isinstance(item, Iterable):
        return f"[{', '.join(map(value, item))}]"
    return str(item).lower()


def assignment(name: str, item: object) -> str:
    """Return one line, or for a long list a line per item."""
    line = f"{key(name)} = {value(item)}\n"
    if len(line) <= _WIDTH or not isinstance(item, list):
        return line
    return f"{key(name)} = [\n" + "".join(f"    {value(part)},\n" for part in item) + "]\n"
