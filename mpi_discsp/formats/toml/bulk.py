"""Parses a document whose bulk is long lists of rows, which tomllib reads slowly.

A list of rows of plain numbers and strings means the same in JSON, whose parser is compiled. So
such a list is cut out, parsed once however often it is repeated, and put back into the result.
"""

from __future__ import annotations

import json
import re
import tomllib
from contextlib import suppress
from typing import Any, Final

_SHORTEST: Final = 1000  # A list of fewer characters is left to tomllib.
_SPACE = r"(?:[ \t\n]|\r\n)*+"
_ROW = r"""\[(?:[-0-9, ]++|"[^"\\\x00-\x1f\x7f]*+")*+\]"""
_ROWS = rf"(?P<rows>\[{_SPACE}{_ROW}(?:{_SPACE},{_SPACE}{_ROW})*+){_SPACE},?{_SPACE}\]"
_LONG_STRING = r'''"""(?:[^\\]|\\.)*?"{3,5}|\'\'\'.*?'{3,5}'''
_STRING = r""""(?!"")(?:[^"\\\n]|\\.)*+"|'(?!'')[^'\n]*+\'"""
_TOKEN = rf"""{_LONG_STRING}|{_STRING}|#[^\n]*+|=[ \t]*+{_ROWS}|(?P<unclosed>["'])"""


def loads(text: str) -> dict[str, Any]:
    """Return what `tomllib.loads` would, or raise its error. Equal long lists are one object."""
    if len(text) >= _SHORTEST and re.search(r"=[ \t]*+\[\s*+\[", text):
        with suppress(ValueError):  # The error must have its place in the original text.
            return _in_bulk(text)
    return tomllib.loads(text)


def _in_bulk(text: str) -> dict[str, Any]:
    """A list's stand-in is a float that is not in the text, since tomllib lets us parse those."""
    prefix = "0.0e+0_0_"
    if prefix in text:
        return tomllib.loads(text)
    stand_ins: dict[str, str] = {}

    def cut(token: re.Match[str]) -> str:
        if token["unclosed"]:
            raise ValueError
        if not token["rows"] or len(token["rows"]) < _SHORTEST:
            return token[0]
        return f"= {stand_ins.setdefault(token['rows'], f'{prefix}{len(stand_ins)}')} "

    rest = re.sub(_TOKEN, cut, text, flags=re.DOTALL)
    boxes = {name: (json.loads(f"{rows}]"),) for rows, name in stand_ins.items()}
    document = tomllib.loads(rest, parse_float=lambda word: boxes.get(word) or float(word))
    if boxes:
        _unbox(document)
    return document


def _unbox(container: dict[str, Any] | list[Any]) -> None:
    """`parse_float` may not return a list, so each came in a tuple, as the value of a key."""
    for item in container.values() if isinstance(container, dict) else container:
        if isinstance(item, dict | list):
            _unbox(item)
    if isinstance(container, dict):
        container.update({key: box[0] for key, box in container.items() if isinstance(box, tuple)})
