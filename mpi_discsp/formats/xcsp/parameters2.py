"""XCSP 2.1's global constraints and their parameters, such as `[ {2 X} {3 Y} ] <le/> 10`."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import TypeAlias

from mpi_discsp.errors import InputError
from mpi_discsp.formats.words import shown
from mpi_discsp.formats.xcsp import decompose
from mpi_discsp.formats.xcsp.decompose import Task
from mpi_discsp.formats.xcsp.functional import RELATIONS
from mpi_discsp.formats.xcsp.posting import Poster
from mpi_discsp.formats.xcsp.tree import Node
from mpi_discsp.model.expressions.conditions import Condition
from mpi_discsp.model.expressions.tree import Expr, Op, Var, call

Item: TypeAlias = "str | list[Item]"  # It is a word, or a list or dictionary of items.

_WORD = re.compile(r"[\[\]{}]|[^\s\[\]{}]++")
_CLOSING = {"[": "]", "{": "}"}
_NIL = "<nil/>"
_ELEMENT_NOTE = "global:element counts from 1, as in XCSP 2.1, so an index of 0 picks nothing"


def items(parameters: Node) -> list[Item]:
    """Return the parameters, in the abridged or the tagged notation. Operators become `<le/>`."""
    lists: list[list[Item]] = [[]]
    expected: list[str] = []
    for word in _WORD.findall(_abridged(parameters)):
        if word in _CLOSING:
            lists.append([])
            expected.append(_CLOSING[word])
        elif word not in "]}":
            lists[-1].append(word)
        elif expected and expected.pop() == word:
            closed = lists.pop()
            lists[-1].append(closed)
        else:
            raise parameters.error(f"the parameters have a stray {word!r}", "Match the brackets")
    if expected:
        raise parameters.error(f"the parameters lack a {expected[-1]!r}", "Match the brackets")
    return lists[0]


def _abridged(node: Node) -> str:
    node.allow_children((*RELATIONS, "nil", "list", "dict", "entry", "i", "var"))
    pieces, start = [], 0
    for child in node.children:
        pieces += [node.text[start : child.offset], _abridged_child(child)]
        start = child.offset
    return " ".join([*pieces, node.text[start:]])


def _abridged_child(node: Node) -> str:
    inner = _abridged(node)
    match node.tag:
        case "list":
            return f"[ {inner} ]"
        case "dict":
            return f"{{ {inner} }}"
        case "entry":
            return f"/{node.attribute('key')} {inner}"
        case "var":
            return node.attribute("name")
        case "i":
            return inner
    return f"<{node.tag}/> {inner}"


def term(poster: Poster, item: Item) -> Expr:
    if not isinstance(item, str) or item.startswith("<"):
        raise InputError("a number or a variable is missing from the parameters", "Correct them")
    return poster.atom(item)


def _fields(item: Item, keys: Sequence[str]) -> list[Item]:
    """Return a dictionary's values in the order of the keys, from `{1 X}` or `{/var X /coef 1}`."""
    if isinstance(item, list) and item and isinstance(item[0], str) and item[0].startswith("/"):
        given = {key: v for key, v in zip(item[::2], item[1::2], strict=False) if type(key) is str}
        if 2 * len(given) == len(item) and given.keys() <= {f"/{key}" for key in keys}:
            return [given.get(f"/{key}", _NIL) for key in keys]
    elif isinstance(item, list) and len(item) == len(keys):
        return item
    raise InputError("an entry of the list is malformed", f"Write it as {{{' '.join(keys)}}}")


def _all_different(poster: Poster, given: list[Item], scope: Sequence[Var]) -> None:
    listed = given[0] if len(given) == 1 and isinstance(given[0], list) else given
    decompose.all_different(poster, [term(poster, item) for item in listed] if given else scope)


def _weighted_sum(poster: Poster, given: list[Item], _scope: Sequence[Var]) -> None:
    match given:
        case [list(entries), str(operator), bound] if operator.strip("</>") in RELATIONS:
            pairs = [_fields(entry, ("coef", "var")) for entry in entries]
            terms = [call(Op.MUL, term(poster, a), term(poster, b)) for a, b in pairs]
            condition = Condition(RELATIONS[operator.strip("</>")], term(poster, bound))
            decompose.total(poster, terms, condition)
        case _:
            raise _malformed("[ {2 X} {3 Y} ] <le/> 10")


def _element(poster: Poster, given: list[Item], _scope: Sequence[Var]) -> None:
    match given:
        case [position, list(entries), value]:
            index, condition = term(poster, position), Condition(Op.EQ, term(poster, value))
            decompose.element(poster, [term(poster, item) for item in entries], index, 1, condition)
            may_be_zero = isinstance(index, Var) and 0 in poster.builder.domain(index.index)
            if may_be_zero and _ELEMENT_NOTE not in poster.builder.notes:
                poster.builder.notes.append(_ELEMENT_NOTE)
        case _:
            raise _malformed("I [ X Y 3 ] V")


def _cumulative(poster: Poster, given: list[Item], _scope: Sequence[Var]) -> None:
    match given:
        case [list(entries), limit] | [list(entries), "<le/>", limit]:
            tasks = [_task(poster, entry) for entry in entries]
            decompose.cumulative(poster, tasks, Condition(Op.LE, term(poster, limit)))
        case _:
            raise _malformed("[ {origin duration end height} ... ] limit")


def _task(poster: Poster, entry: Item) -> Task:
    """Any one of origin, duration and end may be left out."""
    *times, height = _fields(entry, ("origin", "duration", "end", "height"))
    origin, length, end = (None if item == _NIL else term(poster, item) for item in times)
    if origin is None and length is not None and end is not None:
        origin = call(Op.SUB, end, length)
    elif length is None and origin is not None and end is not None:
        length = call(Op.SUB, end, origin)
        poster.require(call(Op.LE, origin, end))
    elif origin is None or length is None:
        raise InputError("a task lacks two of origin, duration and end", "Give two or all three")
    elif end is not None:
        poster.require(call(Op.EQ, call(Op.ADD, origin, length), end))
    return Task(origin, length, term(poster, height))


def _malformed(example: str) -> InputError:
    return InputError("the parameters are not of the expected form", f"Write them as {example}")


_GLOBALS: dict[str, Callable[[Poster, list[Item], Sequence[Var]], None]] = {
    "global:allDifferent": _all_different,
    "global:weightedSum": _weighted_sum,
    "global:element": _element,
    "global:cumulative": _cumulative,
}


def post_global(poster: Poster, reference: str, given: list[Item], scope: Sequence[Var]) -> None:
    for name, post in _GLOBALS.items():
        if name.lower() == reference.lower():
            post(poster, given, scope)
            return
    cause = f"the constraint {shown(reference)} is not supported"
    raise InputError(cause, f"Use relations, predicates or {', '.join(_GLOBALS)}")
