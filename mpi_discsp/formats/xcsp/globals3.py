"""The XCSP3 constraint elements that each become one global constraint of the model."""

from __future__ import annotations

import re
from collections.abc import Sequence

from mpi_discsp.errors import InputError
from mpi_discsp.formats.words import located, shown
from mpi_discsp.formats.xcsp.conditions import interval, parse_condition
from mpi_discsp.formats.xcsp.form3 import Form
from mpi_discsp.formats.xcsp.posting import Poster
from mpi_discsp.formats.xcsp.tree import Node
from mpi_discsp.model.constraints.arg_extremum import ArgExtremum, Rank
from mpi_discsp.model.constraints.bin_packing import BinPacking
from mpi_discsp.model.constraints.cardinality import Cardinality
from mpi_discsp.model.constraints.channel import Channel, IndexChannel
from mpi_discsp.model.constraints.circuit import Circuit
from mpi_discsp.model.constraints.flow import Flow
from mpi_discsp.model.constraints.global_base import Global, Numbers, values_of
from mpi_discsp.model.constraints.knapsack import Knapsack
from mpi_discsp.model.constraints.n_values import NValues
from mpi_discsp.model.constraints.regular import Mdd, Regular
from mpi_discsp.model.constraints.value_precedence import ValuePrecedence
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.conditions import Condition
from mpi_discsp.model.expressions.tree import Expr, Op

_TRANSITION = re.compile(r"\s*+\(\s*+([^\s(),]++)\s*+,\s*+([^\s(),]++)\s*+,\s*+([^\s(),]++)\s*+\)")
_CONDITION = re.compile(r"\((?:[^()]|\([^()]*+\))*+\)|\S++")


def _numeric(poster: Poster, constraint: Global) -> None:
    """Add a constraint that has no use for symbols."""
    poster.refuse_symbols(constraint.terms)
    poster.add(constraint)


def _constants(form: Form, tag: str) -> Numbers:
    terms = form.terms(tag)
    constants = tuple(term for term in terms if isinstance(term, int))
    if len(constants) < len(terms):
        raise form.part(tag).error(f"<{tag}> holds a variable", "Give only values there")
    return constants


def _first(form: Form, part: Node) -> int:
    """PyCSP3 puts `startIndex` on the constraint itself, and the specification on its list."""
    return part.number("startIndex", form.node.number("startIndex", 0))


def rank_of(node: Node) -> Rank:
    word = node.attributes.get("rank", "any").strip()
    if word.upper() not in Rank.__members__:
        raise node.error(f"{shown(word)} is not a rank", "Give any, first or last")
    return Rank[word.upper()]


def cardinality(poster: Poster, form: Form) -> None:
    items, values, occurs = form.terms("list"), form.terms("values"), form.part("occurs")
    with located(form.line(occurs)):
        counts = [
            Condition(Op.EQ, ranges=(interval(word),))
            if ".." in word
            else Condition(Op.EQ, form.variables.term(word))
            for word in form.variables.words(form.text(occurs))
        ]
    poster.are_symbolic([*items, *values])
    poster.refuse_symbols(count.operand for count in counts)
    is_closed = form.part("values").flag("closed", default=False)
    poster.add(Cardinality(tuple(items), tuple(values), tuple(counts), is_closed))


def n_values(poster: Poster, form: Form) -> None:
    items, condition = form.terms("list"), form.condition()
    ignored = _constants(form, "except") if form.has("except") else ()
    poster.are_symbolic([*items, *ignored])
    poster.refuse_symbols([condition.operand])
    poster.add(NValues(tuple(items), condition, ignored))


def _transitions(poster: Poster, form: Form, items: list[Expr]) -> list[tuple[object, int, object]]:
    part = form.part("transitions")
    text, arcs, at = form.text(part), list[tuple[object, int, object]](), 0
    poster.spend(len(text) // 2)
    with located(form.line(part)):
        while found := _TRANSITION.match(text, at):
            if not isinstance(value := poster.atom(found[2]), int):
                cause = f"a transition is on the variable {shown(found[2])}"
                raise InputError(cause, "Give a value")
            arcs.append((found[1], value, found[3]))
            at = found.end()
        if rest := text[at:].strip():
            raise InputError(f"{shown(rest)} is not a transition", "Write it as (from,value,to)")
        poster.are_symbolic([*items, *(value for _, value, _ in arcs)])
    return arcs


def regular(poster: Poster, form: Form) -> None:
    items, starts = form.terms("list"), form.text(form.part("start")).split()
    if len(starts) != 1:
        raise form.part("start").error(f"the automaton has {len(starts)} start states", "Give one")
    arcs, finals = _transitions(poster, form, items), form.text(form.part("final")).split()
    poster.add(Regular.of_states(tuple(items), arcs, starts[0], [*finals]))


def mdd(poster: Poster, form: Form) -> None:
    items = form.terms("list")
    poster.add(Mdd.of_nodes(tuple(items), _transitions(poster, form, items)))


def channel(poster: Poster, form: Form) -> None:
    parts = form.node.all("list") or [form.part("list")]
    if len(parts) > (1 if form.has("value") else 2):
        raise InputError("<channel> has too many parts", "Give two lists, or one and a value")
    lists, firsts = [(*form.listed(part),) for part in parts], [_first(form, p) for p in parts]
    if form.has("value"):
        _numeric(poster, IndexChannel(lists[0], form.term("value"), firsts[0]))
    else:
        _numeric(poster, Channel(lists[0], lists[-1], firsts[0], firsts[-1]))


def circuit(poster: Poster, form: Form) -> None:
    size = Condition(Op.EQ, form.term("size")) if form.has("size") else None
    _numeric(poster, Circuit(tuple(form.terms("list")), _first(form, form.part("list")), size))


def precedence(poster: Poster, form: Form) -> None:
    """Without <values>, they are all those of the domains, in ascending order."""
    items = form.terms("list")
    if form.has("values"):
        values = _constants(form, "values")
        poster.are_symbolic([*items, *values])
    else:
        domains = {values_of(item, poster.builder.domain) for item in items}
        union = Domain.union(pair for domain in domains for pair in domain.intervals)
        poster.spend(10 * len(union))
        poster.are_symbolic(items)
        values = tuple(union)
    is_covered = form.has("values") and form.part("values").flag("covered", default=False)
    poster.add(ValuePrecedence(tuple(items), values, is_covered))


def bin_packing(poster: Poster, form: Form) -> None:
    given = [tag for tag in ("condition", "conditions", "limits", "loads") if form.has(tag)]
    if len(given) != 1:
        remedy = "Give one of <condition>, <conditions>, <limits> and <loads>"
        raise InputError(f"<binPacking> says in {len(given)} ways what a bin may hold", remedy)
    (tag,), items, sizes = given, tuple(form.terms("list")), _constants(form, "sizes")
    if tag.startswith("condition"):
        conditions = _conditions(form, form.part(tag))
    else:
        conditions = [Condition(Op.LE if tag == "limits" else Op.EQ, x) for x in form.terms(tag)]
    first = form.part(tag).number("startIndex", 0)
    _numeric(poster, BinPacking(items, sizes, tuple(conditions), tag == "condition", first))


def _conditions(form: Form, part: Node) -> list[Condition]:
    with located(form.line(part)):
        texts = _CONDITION.findall(form.text(part))
        return [parse_condition(text, form.variables.term) for text in texts]


def knapsack(poster: Poster, form: Form) -> None:
    """The first condition is on the weight. Older files have a <limit> in its place."""
    conditions = [found for part in form.node.all("condition") for found in _conditions(form, part)]
    if form.has("limit") and form.text(form.part("limit")).lstrip().startswith("("):
        conditions[:0] = _conditions(form, form.part("limit"))
    elif form.has("limit"):
        conditions.insert(0, Condition(Op.LE, form.term("limit")))
    if len(conditions) != 2:
        remedy = "Give one for the weight, and then one for the profit"
        raise InputError(f"<knapsack> has {len(conditions)} conditions", remedy)
    amounts, weights = tuple(form.terms("list")), _constants(form, "weights")
    profits = _constants(form, "profits")
    _numeric(poster, Knapsack(amounts, weights, conditions[0], profits, conditions[1]))


def flow(poster: Poster, form: Form) -> None:
    """Nodes count from 0 if the balances allow that, and otherwise from the least of them."""
    balances, pairs = tuple(form.terms("balance")), _node_pairs(form)
    nodes = [node for pair in pairs for node in pair]
    first = min(nodes) if max(nodes) >= len(balances) else 0
    arcs = tuple((source - first, target - first) for source, target in pairs)
    on_cost = form.condition() if form.has("weights") or form.has("condition") else None
    weights = tuple(form.terms("weights")) if on_cost else ()
    _numeric(poster, Flow(tuple(form.terms("list")), arcs, balances, weights, on_cost))


def _node_pairs(form: Form) -> Sequence[tuple[int, int]]:
    pairs = []
    for row in form.matrix("arcs"):
        match row:
            case [int(source), int(target)]:
                pairs.append((source, target))
            case _:
                raise form.part("arcs").error("an arc is not two numbers", "Write it as (0,1)")
    return pairs


def arg_extremum(poster: Poster, form: Form) -> None:
    position_of_extreme(poster, form, form.condition(), rank_of(form.node))


def position_of_extreme(poster: Poster, form: Form, condition: Condition, rank: Rank) -> None:
    items, is_maximum = tuple(form.terms("list")), form.node.tag.startswith("maximum")
    first = _first(form, form.part("list"))
    _numeric(poster, ArgExtremum(items, is_maximum, condition, rank, first))
