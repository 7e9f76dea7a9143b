"""The objectives of an XCSP3 instance. Several, or a list of type lex, become one weighted sum."""

from __future__ import annotations

from collections.abc import Sequence

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.words import located, shown
from mpi_discsp.formats.xcsp.form3 import Form
from mpi_discsp.formats.xcsp.tree import Node
from mpi_discsp.formats.xcsp.variables3 import COMMON_ATTRIBUTES, Variables
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints.n_values import NValues
from mpi_discsp.model.expressions.conditions import Condition
from mpi_discsp.model.expressions.ranges import range_of
from mpi_discsp.model.expressions.tree import Expr, Op, Var, call
from mpi_discsp.model.limits import MAX_INTERMEDIATE
from mpi_discsp.model.objective.building import ObjectiveBuilder
from mpi_discsp.model.problem import Problem

_OPERATORS = {"sum": Op.ADD, "product": Op.MUL, "minimum": Op.MIN, "maximum": Op.MAX}
_TYPES = ("expression", *_OPERATORS, "nValues", "lex")


def with_objectives(section: Node, variables: Variables) -> Problem:
    section.allow_attributes((*COMMON_ATTRIBUTES, "combination"))
    nodes, builder = section.elements("minimize", "maximize"), variables.poster.builder
    if not nodes:
        raise InputError("<objectives> is empty", "Give <minimize> or <maximize>, or remove it")
    if len(nodes) > 1 and section.attributes.get("combination", "lexico").strip() != "lexico":
        cause = "several objectives can be combined only lexicographically"
        raise InputError(cause, 'Write combination="lexico", or keep one')
    criteria: list[Expr] = []
    for node in nodes:
        with located(node.line):
            found = _criteria(node, variables)
        criteria += found if node.tag == nodes[0].tag else [call(Op.NEG, part) for part in found]
    costs = ObjectiveBuilder(builder)
    name = list(builder.variables)[first.index] if isinstance(first := criteria[0], Var) else ""
    costs.state(name if name and len(criteria) == 1 else "objective", nodes[0].tag == "maximize")
    for expr, factor in zip(criteria, _factors(builder, criteria), strict=True):
        costs.expression(expr, factor)
    return costs.attached(builder.build())


def _criteria(node: Node, variables: Variables) -> list[Expr]:
    """Return what counts, with the most important first."""
    node.allow_attributes((*COMMON_ATTRIBUTES, "type"))
    node.allow_children(("list", "coeffs"))
    if (kind := node.attributes.get("type", "expression").strip()) not in _TYPES:
        remedy = suggestion(kind, _TYPES, f"Choose from {', '.join(_TYPES)}")
        raise InputError(f"there is no objective of type {shown(kind)}", remedy)
    form, poster = Form(node, variables, {}), variables.poster
    items = form.terms("list")
    if not items or (kind == "expression" and len(items) > 1) or poster.are_symbolic(items):
        remedy = 'Give one expression, or a list of numbers with a type such as "sum"'
        raise InputError("the objective is not a number", remedy)
    if form.has("coeffs"):
        factors = map(poster.settled, form.terms("coeffs", like=items))
        items = [call(Op.MUL, factor, item) for factor, item in zip(factors, items, strict=True)]
    if kind == "nValues":
        poster.spend(len(items) ** 2)
        return [NValues(tuple(items), Condition(Op.GE, 0)).count(poster.builder.domain)]
    return [call(_OPERATORS[kind], *items)] if kind in _OPERATORS and len(items) > 1 else items


def _factors(builder: ProblemBuilder, criteria: Sequence[Expr]) -> list[int]:
    """Each criterion outweighs all that follow it."""
    factors = [1]
    for expr in reversed(criteria[1:]):
        low, high = range_of(expr, builder.domain)
        factors.insert(0, factors[0] * (max(high - low, 0) + 1))
        if factors[0] > MAX_INTERMEDIATE:
            raise InputError("the objectives have too many values to be combined", "Keep fewer")
    if len(factors) > 1:
        listed = ", ".join(map(str, factors))
        builder.notes.append(f"the value is the sum of the objectives with the factors {listed}")
    return factors
