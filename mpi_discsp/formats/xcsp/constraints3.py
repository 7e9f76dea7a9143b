"""What each XCSP3 constraint element means."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Final, NamedTuple

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.formats.words import located, shown
from mpi_discsp.formats.xcsp import decompose, globals3
from mpi_discsp.formats.xcsp.conditions import intervals
from mpi_discsp.formats.xcsp.decompose import Task
from mpi_discsp.formats.xcsp.form3 import Form
from mpi_discsp.formats.xcsp.functional import RELATIONS, parse_expression
from mpi_discsp.formats.xcsp.posting import Poster
from mpi_discsp.formats.xcsp.tree import Node
from mpi_discsp.formats.xcsp.tuples import bracketed_rows, symbol
from mpi_discsp.model.constraints.arg_extremum import Rank
from mpi_discsp.model.constraints.lex import Lex
from mpi_discsp.model.constraints.table import cell_of
from mpi_discsp.model.expressions.conditions import Condition
from mpi_discsp.model.expressions.logic import any_of
from mpi_discsp.model.expressions.tree import Call, Expr, Op, Var, call

_ORDERS = {
    **{name: RELATIONS[name] for name in ("lt", "le", "ge", "gt")},
    "strictlyIncreasing": Op.LT,
    "increasing": Op.LE,
    "decreasing": Op.GE,
    "strictlyDecreasing": Op.GT,
}
_MOST_LISTED = 1000  # The ranges of a unary table are spelt out to at most so many values.


def _intension(poster: Poster, form: Form) -> None:
    poster.require(parse_expression(form.text(form.part("function")), poster.atom, poster.spend))


def _extension(poster: Poster, form: Form) -> None:
    terms = form.terms("list")
    scope = [term for term in terms if isinstance(term, Var)]
    if not scope or len(scope) < len(terms):
        raise InputError("the list of a table is empty or holds a non-variable", "List variables")
    allowed = not form.has("conflicts")
    if not allowed and form.has("supports"):
        raise InputError("a table has both <supports> and <conflicts>", "Keep only one")
    part = form.part("supports" if allowed else "conflicts")
    text, symbolic = form.text(part), tuple(map(poster.is_symbolic, scope))
    if len(scope) == 1 and "(" not in text:
        with located(part.line):
            _unary_table(poster, scope[0], text, allowed, part)
        return
    if (rows := form.tables.get((text, symbolic))) is None:
        rows = form.tables[text, symbolic] = bracketed_rows(poster, text, symbolic, part.line)
    poster.table(scope, rows, allowed)


def _unary_table(poster: Poster, variable: Var, text: str, allowed: bool, part: Node) -> None:
    if poster.is_symbolic(variable):
        values = [symbol(poster, word, part.line) for word in text.split()]
    else:
        ranges = intervals(text)
        if sum(max(high - low, 0) for low, high in ranges) > _MOST_LISTED:
            poster.spend(10 * len(ranges))
            condition = Condition(Op.EQ if allowed else Op.NE, ranges=tuple(ranges))
            poster.require(condition.on(variable))
            return
        values = [cell_of(v) for low, high in ranges for v in range(low, high + 1)]
    poster.spend(len(values))
    poster.table([variable], np.array(values, np.int64).reshape(-1, 1), allowed)


def _all_different(poster: Poster, form: Form) -> None:
    lists = [form.listed(part) for part in form.node.all("list")]
    if form.has("matrix") and (lists or form.node.text.strip()):
        raise InputError("<allDifferent> has both a list and a matrix", "Keep only one")
    if len(lists) > 1:
        decompose.different_lists(poster, lists, _excepted_rows(form, lists))
        return
    if form.has("matrix"):
        rows = form.matrix("matrix")
        lists = [*rows, *map(list, zip(*rows, strict=True))]
    excepted = form.terms("except") if form.has("except") else []
    for terms in lists or [_bare_list(form)]:
        decompose.all_different(poster, terms, excepted)


def _excepted_rows(form: Form, lists: list[list[Expr]]) -> list[list[Expr]]:
    rows = form.matrix("except") if form.has("except") else []
    if any(len(row) != len(lists[0]) for row in (*lists, *rows)):
        raise InputError(f"the lists of <{form.node.tag}> differ in length", "Correct them")
    return rows


def _bare_list(form: Form) -> list[Expr]:
    return form.terms("list") if form.node.children else form.listed(form.node)


def _all_equal(poster: Poster, form: Form) -> None:
    lists = [form.listed(part) for part in form.node.all("list")]
    if len(lists) > 1:
        decompose.all_equal(poster, lists, _excepted_rows(form, lists))
        return
    excepted = form.terms("except") if form.has("except") else []
    terms = lists[0] if lists else _bare_list(form)
    decompose.all_equal(poster, [[term] for term in terms], [[value] for value in excepted])


def _ordered(poster: Poster, form: Form) -> None:
    terms = form.terms("list")
    lengths = form.terms("lengths", terms[1:]) if form.has("lengths") else [0] * len(terms[1:])
    order = _order(form)
    for (a, b), length in zip(pairwise(terms), lengths, strict=True):
        poster.require(call(order, call(Op.ADD, a, length), b))


def _order(form: Form) -> Op:
    if "case" in form.node.attributes and not form.has("operator"):
        order = form.node.attribute("case")
    else:
        order = form.text(form.part("operator")).strip()
    if order not in _ORDERS:
        raise InputError(f"{shown(order)} is not an order", "Give lt, le, ge or gt")
    return _ORDERS[order]


def _lex(poster: Poster, form: Form) -> None:
    if form.has("matrix") == form.has("list"):
        raise InputError("<lex> needs either several lists or a matrix", "Give one of the two")
    rows = [form.listed(part) for part in form.node.all("list")] or form.matrix("matrix")
    poster.refuse_symbols(item for row in rows for item in row)
    poster.spend(40 * sum(map(len, rows)))
    poster.add(Lex(tuple(map(tuple, rows)), _order(form), form.has("matrix")))


def _sum(poster: Poster, form: Form) -> None:
    terms = form.terms("list")
    if form.has("coeffs"):
        pairs = zip(form.terms("coeffs", terms), terms, strict=True)
        terms = [Call(Op.MUL, pair) for pair in pairs]
    decompose.total(poster, terms, form.condition())


def _count(poster: Poster, form: Form) -> None:
    decompose.count(poster, form.terms("list"), form.terms("values"), form.condition())


def _extremum(poster: Poster, form: Form) -> None:
    if form.has("index"):
        is_index, rank = Condition(Op.EQ, form.term("index")), globals3.rank_of(form.part("index"))
        globals3.position_of_extreme(poster, form, is_index, rank)
    if form.has("condition") or not form.has("index"):
        decompose.extremum(poster, form.terms("list"), form.node.tag == "minimum", form.condition())


def _element(poster: Poster, form: Form) -> None:
    if (form.has("value") and form.has("condition")) or (form.has("list") and form.has("matrix")):
        raise InputError("<element> has two lists or two results", "Keep only one of each")
    condition = form.condition() if form.has("condition") else Condition(Op.EQ, form.term("value"))
    rank = globals3.rank_of(form.part("index")) if form.has("index") else Rank.ANY
    if form.has("matrix"):
        if rank is not Rank.ANY:
            raise form.part("index").error("the cells of a matrix have no rank", "Leave it out")
        firsts = [form.part("matrix").number(f"start{axis}Index", 0) for axis in ("Row", "Col")]
        indexes = form.terms("index", like=firsts)
        decompose.matrix_element(poster, form.matrix("matrix"), indexes, firsts, condition)
    elif form.has("index"):
        lookup = form.terms("list"), form.term("index"), form.part("list").number("startIndex", 0)
        decompose.element(poster, *lookup, condition)
        if rank is not Rank.ANY:
            passed = Op.GT if rank is Rank.FIRST else Op.LT
            decompose.no_other_element(poster, *lookup, passed, condition)
    else:
        items = form.terms("list")
        poster.spend(3 * len(items) * condition.size)
        poster.require(any_of([condition.on(item) for item in items]))


def _instantiation(poster: Poster, form: Form) -> None:
    terms = form.terms("list")
    for pair in zip(terms, form.terms("values", terms), strict=True):
        poster.require(Call(Op.EQ, pair))


def _clause(poster: Poster, form: Form) -> None:
    poster.require(any_of(_bare_list(form)))


def _no_overlap(poster: Poster, form: Form) -> None:
    if form.text(form.part("origins")).lstrip().startswith("("):
        origins, lengths = form.matrix("origins"), form.matrix("lengths")
        if (len(origins), len(origins[0])) != (len(lengths), len(lengths[0])):
            raise InputError("<origins> and <lengths> differ in shape", "Correct them")
    else:
        origins = [[origin] for origin in form.terms("origins")]
        lengths = [[length] for length in form.terms("lengths", origins)]
    boxes = [list(map(Task, *sides)) for sides in zip(origins, lengths, strict=True)]
    decompose.no_overlap(poster, boxes, form.node.flag("zeroIgnored", default=True))


def _cumulative(poster: Poster, form: Form) -> None:
    origins = form.terms("origins")
    tasks = list(map(Task, origins, form.terms("lengths", origins), form.terms("heights", origins)))
    decompose.cumulative(poster, tasks, form.condition())
    if form.has("ends"):
        for task, end in zip(tasks, form.terms("ends", origins), strict=True):
            poster.require(call(Op.EQ, task.end, end))


class Meaning(NamedTuple):
    post: Callable[[Poster, Form], None]
    children: tuple[str, ...]
    attributes: tuple[str, ...] = ()


MEANINGS: Final[Mapping[str, Meaning]] = {
    "intension": Meaning(_intension, ("function",)),
    "extension": Meaning(_extension, ("list", "supports", "conflicts")),
    "allDifferent": Meaning(_all_different, ("list", "matrix", "except")),
    "allEqual": Meaning(_all_equal, ("list", "except")),
    "ordered": Meaning(_ordered, ("list", "lengths", "operator"), ("case",)),
    "lex": Meaning(_lex, ("list", "matrix", "operator")),
    "sum": Meaning(_sum, ("list", "coeffs", "condition")),
    "count": Meaning(_count, ("list", "values", "condition")),
    "element": Meaning(_element, ("list", "matrix", "index", "value", "condition")),
    "minimum": Meaning(_extremum, ("list", "index", "condition")),
    "maximum": Meaning(_extremum, ("list", "index", "condition")),
    "instantiation": Meaning(_instantiation, ("list", "values")),
    "noOverlap": Meaning(_no_overlap, ("origins", "lengths"), ("zeroIgnored",)),
    "cumulative": Meaning(_cumulative, ("origins", "lengths", "ends", "heights", "condition")),
    "clause": Meaning(_clause, ("list",)),
    "cardinality": Meaning(globals3.cardinality, ("list", "values", "occurs")),
    "nValues": Meaning(globals3.n_values, ("list", "except", "condition")),
    "regular": Meaning(globals3.regular, ("list", "transitions", "start", "final")),
    "mdd": Meaning(globals3.mdd, ("list", "transitions")),
    "channel": Meaning(globals3.channel, ("list", "value")),
    "circuit": Meaning(globals3.circuit, ("list", "size"), ("startIndex",)),
    "precedence": Meaning(globals3.precedence, ("list", "values")),
    "binPacking": Meaning(
        globals3.bin_packing, ("list", "sizes", "condition", "conditions", "limits", "loads")
    ),
    "knapsack": Meaning(globals3.knapsack, ("list", "weights", "profits", "condition", "limit")),
    "flow": Meaning(globals3.flow, ("list", "balance", "arcs", "weights", "condition")),
    "maximumArg": Meaning(globals3.arg_extremum, ("list", "condition"), ("rank",)),
    "minimumArg": Meaning(globals3.arg_extremum, ("list", "condition"), ("rank",)),
}
