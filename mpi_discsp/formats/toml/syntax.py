"""The text of an expression as a syntax tree. Python's parser reads it, and nothing runs it."""

from __future__ import annotations

import ast
import keyword
import re
import textwrap
import warnings
from collections.abc import Callable
from functools import partial
from typing import Final, TypeVar

from mpi_discsp.errors import InputError
from mpi_discsp.formats.words import shown
from mpi_discsp.model.limits import MAX_INTERMEDIATE

MAX_LENGTH: Final = 2 * 10**7  # It bounds the characters of one expression.

_Node = TypeVar("_Node", bound=ast.AST)
_EXCERPT = "excerpt"  # This attribute of a node is the function that finds its text.
_TYPOGRAPHY = {"\u2264": "<=", "\u2265": ">=", "\u2260": "!=", "\u2212": "-", "\xd7": "*"}
_LETTER = rf"(?:[A-Za-z_]|[^\x00-\x7f\s{''.join(_TYPOGRAPHY)}])"
_TOKEN = re.compile(
    rf"""(?P<literal>'(?:[^'\\\n]|\\.)*+'|"(?:[^"\\\n]|\\.)*+"|[0-9][0-9A-Za-z_.]*+)
    |`(?P<quoted>(?:[^`]|``)*+)`
    |(?P<name>{_LETTER}(?:{_LETTER}|[0-9])*+(?:\[[0-9]++\])*+)
    |(?P<other>[^\x20-\x7e]|[#`'"])""",
    re.VERBOSE,
)
_PLAIN = re.compile(r"(?:[^\W\d])\w*(\[[0-9]+\])*")
_KEYWORDS = frozenset(("and", "or", "not", "in", "if", "else", "for", "True", "False"))


def quoted(name: str) -> str:
    """Return a variable's name as an expression has to spell it."""
    if _PLAIN.fullmatch(name) and not keyword.iskeyword(name):
        return name
    return "`" + name.replace("`", "``") + "`"


def parse_expression(text: str) -> ast.expr:
    """Return the tree, in which a Name holds a variable's name however that was spelt."""
    _check_length(text)
    names: list[str] = []
    code = _TOKEN.sub(lambda token: _for_python(token, names), text)
    tree = _parse(code.strip(), "eval", text)
    assert isinstance(tree, ast.Expression)
    excerpt = partial(_before_rewriting, text, code)
    for node in ast.walk(tree):
        _keep_origin(node, excerpt)
        if isinstance(node, ast.Name):
            node.id = names[int(node.id[1:])]
        elif isinstance(node, ast.keyword) and node.arg:
            node.arg = names[int(node.arg[1:])]
        elif isinstance(number := getattr(node, "value", 0), int) and number > MAX_INTERMEDIATE:
            raise InputError(f"a number is beyond ±{MAX_INTERMEDIATE:.0e}", "Scale it down")
    return tree.body


def parse_statements(text: str) -> list[ast.stmt]:
    """Return the trees of Python's own statements, which may be indented as a whole."""
    code = textwrap.dedent(text).strip()
    module = _parse(code, "exec", text)
    assert isinstance(module, ast.Module)
    excerpt = partial(ast.get_source_segment, code)
    for node in ast.walk(module):
        _keep_origin(node, excerpt)
    return module.body


def as_written(node: ast.AST) -> str:
    """Return the user's own text for a part of a tree from this module, quoted for a message."""
    excerpt = vars(node).get(_EXCERPT)
    return shown(excerpt(node)) if excerpt else "a part of the expression"


def standing_for(original: ast.AST, node: _Node) -> _Node:
    """Return a new node, which messages will quote as the text of the one that it replaces."""
    vars(node)[_EXCERPT] = vars(original).get(_EXCERPT)
    return ast.copy_location(node, original)


def _keep_origin(node: ast.AST, excerpt: Callable[[ast.AST], str | None]) -> None:
    if isinstance(node, ast.expr | ast.stmt):  # Python shares the operators among all trees.
        vars(node)[_EXCERPT] = excerpt


def _for_python(token: re.Match[str], names: list[str]) -> str:
    if token["literal"] or token["name"] in _KEYWORDS:
        return token[0]
    if token["other"]:
        return _punctuation(token[0], token.string)
    names.append(token["name"] or token["quoted"].replace("``", "`"))
    return f" _{len(names) - 1} "  # Python would normalise accents and reject keywords


def _before_rewriting(text: str, code: str, node: ast.AST) -> str:
    """Return the part of `text` that became a node of `code`.

    The code is one line, and a node's columns count its bytes. The rewriting is done again here,
    so that an expression without a fault pays nothing for a map of places.
    """
    assert isinstance(node, ast.expr)
    stripped, indent = code.strip().encode(), len(code) - len(code.lstrip())
    first, last = (
        indent + len(stripped[:column].decode())
        for column in (node.col_offset, node.end_col_offset)
    )
    start, stop, growth = first, last, 0
    names: list[str] = []
    for token in _TOKEN.finditer(text):
        begins = token.start() + growth
        if begins >= last:
            break
        growth += len(_for_python(token, names)) - len(token[0])
        ends = token.end() + growth
        if begins <= first:
            start = token.start() if first < ends else first - growth
        stop = token.end() if last <= ends else last - growth
    return text[start:stop]


def _punctuation(mark: str, text: str) -> str:
    if mark.isspace() or mark in _TYPOGRAPHY:
        return _TYPOGRAPHY.get(mark, " ")
    if mark in "`'\"":
        raise InputError(f"a {mark} is not closed in {shown(text)}", "Close it")
    raise InputError(f"{mark!r} cannot stand in {shown(text)}", "Remove it")


def _check_length(text: str) -> None:
    if len(text) > MAX_LENGTH:
        cause = f"an expression has more than {MAX_LENGTH:,} characters"
        raise InputError(cause, "Split it into several constraints")


def _parse(code: str, mode: str, original: str) -> ast.AST:
    _check_length(code)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return ast.parse(code, mode=mode)
    except (RecursionError, MemoryError):
        raise too_deep() from None
    except (SyntaxError, ValueError) as error:
        reason = re.split(r"[.;(]\s|:", str(getattr(error, "msg", error)))[0]
        raise InputError(f"cannot read {shown(original)} ({reason})", _hint(original)) from None


def too_deep() -> InputError:
    return InputError(
        "an expression is nested too deep", "Split it, and write a long sum as sum([a, b, c])"
    )


def _hint(text: str) -> str:
    if re.search(r"(?<![<>=!])=(?![<>=])", text):
        return "Write == to compare"
    if re.search(r"&&|\|\||!(?!=)", text):
        return "Write and, or, not"
    return "Use Python's operators, and put a name with spaces between `backticks`"
