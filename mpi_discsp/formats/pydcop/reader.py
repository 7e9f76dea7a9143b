"""Reads pyDCOP problems, from one file or several."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import partial

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.costs import Costs, in_either_reading
from mpi_discsp.formats.pydcop.distribution import hosted
from mpi_discsp.formats.pydcop.document import Node, load
from mpi_discsp.formats.pydcop.extension import require_extension
from mpi_discsp.formats.pydcop.intention import Intentions
from mpi_discsp.formats.pydcop.placement import placed
from mpi_discsp.formats.pydcop.scalars import cost_of, label_of
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.source import Source
from mpi_discsp.formats.toml.values import domain_of
from mpi_discsp.formats.words import CUT_SHORT, NEAR_MISS, shown
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.domain import Domain, Label
from mpi_discsp.model.problem import Problem

_JOINED = ("domains", "variables", "external_variables", "constraints", "distribution")
_SINGLE = ("objective", "distribution_hints")
_REPEATABLE = (
    *("name", "description", "agents", "routes", "hosting_costs"),
    # What pyDCOP's `distribute` command writes beside a distribution.
    *("inputs", "cost", "communication_cost", "hosting_cost", "status", "duration"),
)
_KEYS = _JOINED + _SINGLE + _REPEATABLE
_VARIABLE_KEYS = ("domain", "initial_value", "cost_function", "noise_level")
_CONSTRAINT_KEYS = ("type", "function", "source", "partial", "variables", "values", "default")
_NOISE = "noise_level was ignored: it only breaks ties for pyDCOP's own algorithms"


def read(sources: Sequence[Source], request: Request) -> Problem:
    anchors: dict[str, Node] = {}
    documents = [load(source, anchors).mapping(_KEYS) for source in sources]
    return in_either_reading(partial(_read, documents, sources[0].title), request)


def _read(documents: Sequence[Mapping[str, Node]], title: str, optimises: bool) -> Problem:
    top = _joined(documents)
    sections = {key: top[key].mapping() if key in top else {} for key in _JOINED}
    if not sections["variables"]:
        raise InputError("no variables are declared", f"Give all the files. {CUT_SHORT}")
    builder = ProblemBuilder(top["name"].text() if "name" in top else title)
    if not sections["constraints"]:
        builder.notes.append("the problem has no constraints; check that no part of it is missing")
    costs = Costs(builder, optimises, _is_maximised(top))
    domains = {name: _domain(builder, node) for name, node in sections["domains"].items()}
    for name, node in sections["variables"].items():
        _check_variable_keys(node)
        builder.variable(name, _domain_named(node, domains))
    fixed = _external_values(builder, sections["external_variables"], domains)
    intentions = Intentions(builder, fixed, costs)
    for name, node in sections["variables"].items():
        _add_own_cost(builder, intentions, name, node.mapping())
    for name, node in sections["constraints"].items():
        with node.blamed():
            _add_constraint(builder, intentions, name, node, costs)
    if "distribution" in top:
        return hosted(costs.problem(), top["distribution"], sections["constraints"])
    return placed(costs.problem(), documents, sections["constraints"])


def _joined(documents: Sequence[Mapping[str, Node]]) -> dict[str, Node]:
    top: dict[str, Node] = {}
    for document in documents:
        for key, node in document.items():
            earlier = top.setdefault(key, node)
            if earlier is node or key in _REPEATABLE:
                continue
            if key in _JOINED:
                for name in sorted(earlier.mapping().keys() & node.mapping().keys()):
                    cause = f"{shown(name)} is declared in {earlier.file} too"
                    raise node.mapping()[name].error(cause, "Keep one")
                top[key] = replace(earlier, value=earlier.mapping() | node.mapping())
            elif earlier.value != node.value:
                raise node.error(f"{key} is given in {earlier.file} too", "Keep one")
    return top


def _is_maximised(top: Mapping[str, Node]) -> bool:
    if "objective" not in top:
        raise InputError("the objective is missing", "Add 'objective: min'")
    objective = top["objective"].text()
    if objective.lower() not in ("min", "max"):
        raise top["objective"].error(f"the objective is {shown(objective)}", "Write min or max")
    return objective.lower() == "max"


def _label(node: Node) -> Label:
    return label_of(node.text()) if node.bare else node.text()


def _domain(builder: ProblemBuilder, node: Node) -> Domain:
    node.mapping(("values", "type", "initial_value"))
    items = node.field("values").items()
    with node.field("values").blamed():
        if len(items) == 1 and ".." in items[0].text():
            return domain_of(builder, items[0].text())
        if not isinstance(node.field("values").value, list):
            raise InputError("the values are not a list", "Write [a, b] or [1 .. 9]")
        return domain_of(builder, map(_label, items))


def _check_variable_keys(node: Node) -> None:
    """pyDCOP allows any further key, so only one that is nearly a known key is refused."""
    for key, value in node.mapping().items():
        if key not in _VARIABLE_KEYS and get_close_matches(key[:99], _VARIABLE_KEYS, 1, NEAR_MISS):
            remedy = suggestion(key, _VARIABLE_KEYS, "Rename it")
            raise value.error(f"the key {shown(key)} is not known here", remedy)


def _domain_named(variable: Node, domains: Mapping[str, Domain]) -> Domain:
    name = variable.field("domain").text()
    if name not in domains:
        remedy = suggestion(name, domains, "Declare it under domains")
        raise variable.field("domain").error(f"there is no domain {shown(name)}", remedy)
    return domains[name]


def _external_values(
    builder: ProblemBuilder, declared: Mapping[str, Node], domains: Mapping[str, Domain]
) -> dict[str, Label]:
    fixed = {}
    for name, node in declared.items():
        if name in builder.variables:
            raise node.error(f"{shown(name)} is declared twice", "Rename one of them")
        domain = _domain_named(node, domains)
        with node.blamed():
            fixed[name] = label = _label(node.field("initial_value"))
        code = builder.symbol(label) if domain.symbolic else label
        if not isinstance(code, int) or code not in domain:
            raise node.error(f"the initial value of {name!r} is not in its domain", "Correct it")
    if fixed:
        builder.notes.append("the external variables keep their initial values")
    return fixed


def _add_own_cost(
    builder: ProblemBuilder, intentions: Intentions, name: str, fields: Mapping[str, Node]
) -> None:
    if function := fields.get("cost_function"):
        with function.blamed():
            has_noise = "noise_level" in fields and cost_of(fields["noise_level"].text())
            if has_noise and _NOISE not in builder.notes:
                builder.notes.append(_NOISE)
            intentions.require(function.text(), f"cost of {name}")


def _add_constraint(
    builder: ProblemBuilder, intentions: Intentions, name: str, node: Node, costs: Costs
) -> None:
    fields = node.mapping(_CONSTRAINT_KEYS)
    kind = node.field("type").text()
    if kind == "extensional":
        require_extension(builder, node, name, costs)
        return
    if kind != "intention":
        remedy = suggestion(kind, ("intention", "extensional"), "Write intention or extensional")
        raise fields["type"].error(f"there is no constraint type {shown(kind)}", remedy)
    for key in ("source", "partial", "values"):
        if key in fields:
            cause = f"{key!r} is not supported in an intention constraint"
            raise fields[key].error(cause, "Write the whole function under 'function'")
    with node.field("function").blamed():
        intentions.require(node.field("function").text(), name)
