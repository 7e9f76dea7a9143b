"""XCSP's global constraints, stated in the model's kinds and with no new variable."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, pairwise, product
from math import comb
from typing import NamedTuple, TypeGuard

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.formats.xcsp.posting import Poster
from mpi_discsp.model.constraints import AllDifferent, Element
from mpi_discsp.model.constraints.distinct_terms import DistinctTerms
from mpi_discsp.model.constraints.flexible_cumulative import FlexibleCumulative, Use
from mpi_discsp.model.constraints.table import cell_of
from mpi_discsp.model.expressions.conditions import Condition
from mpi_discsp.model.expressions.logic import all_of, among, any_of
from mpi_discsp.model.expressions.tree import Call, Expr, Op, Var, call
from mpi_discsp.model.scheduling.planning import MAX_PAIRWISE_TASKS

_COMPARISON = 10  # One comparison counts as so much towards the limit on unfolding.


class Task(NamedTuple):
    origin: Expr
    length: Expr
    height: Expr = 1

    @property
    def end(self) -> Expr:
        return call(Op.ADD, self.origin, self.length)


def _are_variables(terms: Sequence[Expr]) -> TypeGuard[Sequence[Var]]:
    return all(isinstance(term, Var) for term in terms)


def _are_numbers(terms: Sequence[Expr]) -> TypeGuard[Sequence[int]]:
    return all(isinstance(term, int) for term in terms)


def all_different(poster: Poster, terms: Sequence[Expr], excepted: Sequence[Expr] = ()) -> None:
    if not poster.are_symbolic(terms) and not excepted and DistinctTerms.suits(terms):
        poster.spend(_COMPARISON * len(terms))
        poster.add(DistinctTerms(tuple(terms)))
        return
    variables = {term: None for term in terms if isinstance(term, Var)}
    if excepted or len(variables) < 3:
        variables = {}
    else:
        poster.add(AllDifferent(tuple(x.index for x in variables)))
    others, unseen = [], set(variables)
    for term in terms:
        if isinstance(term, Var) and term in unseen:
            unseen.remove(term)
        else:
            others.append(term)
    pairs = comb(len(others), 2) + len(others) * len(variables)
    poster.spend(_COMPARISON * pairs * (1 + len(excepted)))
    for a, b in (*combinations(others, 2), *product(variables, others)):
        poster.require(any_of([call(Op.NE, a, b), *(call(Op.EQ, a, value) for value in excepted)]))


def all_equal(
    poster: Poster, lists: Sequence[Sequence[Expr]], excepted: Sequence[Sequence[Expr]]
) -> None:
    """Without exceptions it is enough that neighbours are equal."""
    pairs = comb(len(lists), 2) if excepted else len(lists)
    poster.spend(_COMPARISON * pairs * max(map(len, lists), default=0) * (1 + 2 * len(excepted)))
    for one, other in combinations(lists, 2) if excepted else pairwise(lists):
        excused = [_equal(row, exception) for row in (one, other) for exception in excepted]
        poster.require(any_of([_equal(one, other), *excused]))


def _equal(one: Sequence[Expr], other: Sequence[Expr]) -> Expr:
    return all_of([Call(Op.EQ, pair) for pair in zip(one, other, strict=True)])


def different_lists(
    poster: Poster, lists: Sequence[Sequence[Expr]], excepted: Sequence[Sequence[Expr]]
) -> None:
    poster.spend(_COMPARISON * comb(len(lists), 2) * (len(lists[0]) + 1) * (1 + len(excepted)))
    for one, other in combinations(lists, 2):
        differs = [Call(Op.NE, pair) for pair in zip(one, other, strict=True)]
        excused = [_equal(one, row) for row in excepted]
        poster.require(any_of([*differs, *excused]))


def total(poster: Poster, terms: Sequence[Expr], condition: Condition) -> None:
    poster.spend(len(terms) * condition.size)
    poster.require(condition.on(Call(Op.ADD, tuple(terms))))


def count(
    poster: Poster, terms: Sequence[Expr], values: Sequence[Expr], condition: Condition
) -> None:
    poster.spend(3 * len(terms) * len(values) * condition.size)
    total(poster, [among(term, values) for term in terms], condition)


def extremum(poster: Poster, terms: Sequence[Expr], least: bool, condition: Condition) -> None:
    if not terms:
        raise InputError("an empty list has no minimum or maximum", "Give it a variable")

    def compare(relation: Op, operand: Expr) -> Expr:
        if relation is Op.EQ:
            return all_of([compare(Op.LE, operand), compare(Op.GE, operand)])
        if relation is Op.NE:
            return any_of([compare(Op.LT, operand), compare(Op.GT, operand)])
        join = any_of if (relation in (Op.LT, Op.LE)) == least else all_of
        return join([call(relation, term, operand) for term in terms])

    poster.spend(_COMPARISON * len(terms) * condition.size)
    poster.require(condition.through(compare))


def element(
    poster: Poster, items: Sequence[Expr], index: Expr, first: int, condition: Condition
) -> None:
    parts = [index, condition.operand, *items]
    plain = not any(isinstance(part, Call) for part in parts) and not poster.is_symbolic(index)
    if plain and items and isinstance(index, Var) and condition.is_equality:
        poster.are_symbolic(parts[1:])
        poster.add(Element(tuple(items), index, condition.operand, first))
    else:
        _lookup(poster, items, [(index, range(first, first + len(items)))], condition)


def no_other_element(
    poster: Poster, items: Sequence[Expr], index: Expr, first: int, passed: Op, condition: Condition
) -> None:
    """No item meets the condition if the index stands in the relation `passed` to its position."""
    poster.spend(_COMPARISON * len(items) * (1 + condition.size))
    for position, item in enumerate(items, first):
        poster.require(call(Op.NOT, all_of([call(passed, index, position), condition.on(item)])))


def matrix_element(
    poster: Poster,
    rows: Sequence[Sequence[Expr]],
    indexes: Sequence[Expr],
    firsts: Sequence[int],
    condition: Condition,
) -> None:
    items, scope = [item for row in rows for item in row], [*indexes, condition.operand]
    spans = [range(firsts[0], firsts[0] + len(rows)), range(firsts[1], firsts[1] + len(rows[0]))]
    tabular = condition.is_equality and not poster.are_symbolic([*items, *scope])
    if tabular and _are_numbers(items) and _are_variables(scope):
        cells = [(*place, item) for place, item in zip(product(*spans), items, strict=True)]
        possible = [[*map(cell_of, cell)] for cell in cells]
        poster.table(scope, np.array(possible, np.int64).reshape(-1, 3), allowed=True)
    else:
        _lookup(poster, items, list(zip(indexes, spans, strict=True)), condition)


def _lookup(
    poster: Poster, items: Sequence[Expr], axes: list[tuple[Expr, range]], condition: Condition
) -> None:
    """The indexes lie in their ranges, and the item that they pick meets the condition."""
    poster.spend(_COMPARISON * len(items) * (len(axes) + condition.size))
    for index, span in axes:
        poster.require(all_of([call(Op.GE, index, span.start), call(Op.LT, index, span.stop)]))
    for place, item in zip(product(*(span for _, span in axes)), items, strict=True):
        elsewhere = [call(Op.NE, index, at) for (index, _), at in zip(axes, place, strict=True)]
        poster.require(any_of([*elsewhere, condition.on(item)]))


def no_overlap(poster: Poster, boxes: Sequence[Sequence[Task]], zero_ignored: bool) -> None:
    """A box has one task for each dimension."""
    boxes = [[Task(side.origin, poster.settled(side.length)) for side in box] for box in boxes]
    if zero_ignored:
        boxes = [box for box in boxes if all(side.length != 0 for side in box)]
    if len(boxes) > MAX_PAIRWISE_TASKS and len(boxes[0]) == 1:
        tasks = [box[0] for box in boxes]
        if all(isinstance(task.length, int) and task.length > 0 for task in tasks):
            cumulative(poster, tasks, Condition(Op.LE, 1))
            return
    poster.spend(2 * _COMPARISON * comb(len(boxes), 2) * max(map(len, boxes), default=0))
    for one, other in combinations(boxes, 2):
        apart: list[Expr] = []
        for a, b in zip(one, other, strict=True):
            apart += [call(Op.LE, a.end, b.origin), call(Op.LE, b.end, a.origin)]
        if zero_ignored:
            lengths = [side.length for side in (*one, *other)]
            apart += [call(Op.EQ, length, 0) for length in lengths if _may_be_zero(poster, length)]
        poster.require(any_of(apart))


def _may_be_zero(poster: Poster, term: Expr) -> bool:
    if isinstance(term, Var):
        return 0 in poster.builder.domain(term.index)
    return isinstance(term, Call) or term == 0


def cumulative(poster: Poster, tasks: Sequence[Task], condition: Condition) -> None:
    if condition.relation not in (Op.LE, Op.LT):
        remedy = "Limit the load from above, with le or lt"
        raise InputError("a cumulative with this condition is not supported", remedy)
    tasks = [Task(t.origin, poster.settled(t.length), poster.settled(t.height)) for t in tasks]
    tasks = [task for task in tasks if task.length != 0 and task.height != 0]
    if any(_may_be_negative(poster, task.height) for task in tasks):
        remedy = "Give heights that are numbers or variables, and 0 or more"
        raise InputError("a cumulative whose heights may be negative is not supported", remedy)
    if not tasks:
        poster.require(condition.on(0))
        return
    limit = poster.settled(condition.operand)
    poster.refuse_symbols([limit, *(term for task in tasks for term in task)])
    if condition.relation is Op.LT:
        limit = limit - 1 if isinstance(limit, int) else call(Op.SUB, limit, 1)
    resource = FlexibleCumulative.of([Use(*task) for task in tasks], limit)
    if fixed := resource.as_fixed():
        poster.add(fixed)
    elif resource.is_regular(poster.builder.domain):
        poster.add(resource)
    else:
        poster.spend(2 * _COMPARISON * len(tasks) ** 2)
        poster.require(resource.as_expression())


def _may_be_negative(poster: Poster, term: Expr) -> bool:
    if isinstance(term, Var):
        return poster.builder.domain(term.index).low < 0
    return isinstance(term, Call) or term < 0
