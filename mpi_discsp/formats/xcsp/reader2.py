"""An instance in XCSP 2.0 or 2.1, or in FRODO's dialect, which adds agents and costs.

Counts such as nbValues repeat what the content says and are often wrong, so they are not read.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import TypeVar

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.costs import Costs, RankedError, in_either_reading
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.words import NEAR_MISS, located, shown
from mpi_discsp.formats.xcsp.conditions import intervals
from mpi_discsp.formats.xcsp.definitions2 import Formula, Relation
from mpi_discsp.formats.xcsp.metadata2 import drop_metadata
from mpi_discsp.formats.xcsp.parameters2 import items, post_global, term
from mpi_discsp.formats.xcsp.posting import Poster
from mpi_discsp.formats.xcsp.tree import Node
from mpi_discsp.formats.xcsp.tuples import cost
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.problem import Problem

_Thing = TypeVar("_Thing")
_SECTIONS = ("agents", "domains", "variables", "relations", "predicates", "functions")
_TRUTHS = ("true", "false", "1", "0")
_ATTRIBUTES = {  # Misspelling one of these would silently change the problem.
    "presentation": ("maximize",),
    "variable": ("agent",),
    "relation": ("defaultCost",),
    "constraints": ("maximalCost", "initialCost"),
}


def read_instance(root: Node, new_poster: Callable[[], Poster], request: Request) -> Problem:
    notes: list[str] = []
    drop_metadata(root, notes)
    return in_either_reading(lambda optimises: _read(root, new_poster(), notes, optimises), request)


def _read(root: Node, poster: Poster, notes: list[str], optimises: bool) -> Problem:
    poster.builder.notes += notes
    root.elements("presentation", *_SECTIONS, "constraints")
    presentation = root.optional("presentation") or Node("presentation", {}, root.line)
    if (title := presentation.attributes.get("name", "").strip()) not in ("", "?"):
        poster.builder.title = title
    costs = _costs(poster, presentation, root.optional("constraints"), optimises)
    _declare_variables(root, poster)
    definitions: dict[str, Relation | Formula] = {}
    _define(definitions, _members(root, "relation"), lambda n: Relation(n, poster, costs))
    formulas = [*_members(root, "predicate"), *_members(root, "function")]
    _define(definitions, formulas, lambda node: Formula(node, poster, costs))
    for node in _members(root, "constraint"):
        try:
            if _post(node, poster, definitions):
                costs.has_hard = True
        except InputError as error:
            raise error.at(line=node.line) from None
    return costs.problem()


def _costs(poster: Poster, presentation: Node, constraints: Node | None, optimises: bool) -> Costs:
    _refuse_misspelling(presentation)
    kind = presentation.attributes.get("type", "CSP").strip()
    if kind.upper().startswith(("QCSP", "QCOP")):
        raise presentation.error(f"instances of type {shown(kind)} are not supported", "Give a CSP")
    maximize = presentation.flag("maximize", default=False)
    if constraints is None:
        return Costs(poster.builder, optimises, maximize)
    _refuse_misspelling(constraints)
    with located(constraints.line):
        ceiling = cost(constraints.attributes.get("maximalCost", "infinity"))
        initial = cost(constraints.attributes.get("initialCost", "0"))
        costs = Costs(poster.builder, optimises, maximize, math.inf if maximize else ceiling)
        if (initial or ceiling <= 0) and not costs.objective:
            raise RankedError
        if initial and costs.objective:
            costs.objective.amount(1, "initialCost", initial)
    return costs


def _refuse_misspelling(node: Node) -> None:
    """FRODO lets files add attributes of their own, so only near misses are refused."""
    for known in _ATTRIBUTES[node.tag]:
        if known in node.attributes:
            continue
        for name in node.attributes:
            if known == "maximize" and node.attributes[name].strip().lower() not in _TRUTHS:
                continue  # An attribute such as maxSize="40" is not a misspelt flag.
            if name not in ("name", "domain") and _is_near(name[:40].lower(), known.lower()):
                cause = f"<{node.tag}> has the unknown attribute {shown(name)}"
                raise node.error(cause, f"Write {known!r} if you meant that")


def _is_near(word: str, known: str) -> bool:
    from difflib import SequenceMatcher

    return word[:1] == known[0] and SequenceMatcher(None, word, known).ratio() >= NEAR_MISS


def _members(root: Node, tag: str) -> list[Node]:
    section = root.optional(f"{tag}s")
    return section.elements(tag) if section else []


def _define(things: dict[str, _Thing], nodes: list[Node], make: Callable[[Node], _Thing]) -> None:
    for node in nodes:
        if (name := node.attribute("name")) in things:
            cause = f"the {node.tag} {shown(name)} is declared twice"
            raise node.error(cause, "Rename one of them")
        if node.tag in _ATTRIBUTES:
            _refuse_misspelling(node)
        with located(node.line):
            things[name] = make(node)


def _find(things: Mapping[str, _Thing], name: str, what: str) -> _Thing:
    if name not in things:
        remedy = suggestion(name, things, "Declare it")
        raise InputError(f"there is no {what} {shown(name)}", remedy)
    return things[name]


def _declare_variables(root: Node, poster: Poster) -> None:
    agents: dict[str, str] = {}
    domains: dict[str, Domain] = {}
    _define(agents, _members(root, "agent"), lambda node: poster.original(node.attribute("name")))
    _define(domains, _members(root, "domain"), lambda node: Domain.union(intervals(node.content())))
    for agent in agents.values():
        poster.builder.agent(agent)
    nodes = root.child("variables").elements("variable")
    owned = any("agent" in node.attributes for node in nodes)
    for node in nodes:
        _refuse_misspelling(node)
        node.elements()
        if node.attributes.get("type") == "random":
            raise node.error("random variables are not supported", "Give it an agent, and no type")
        owner = node.attribute("agent") if owned else None
        with located(node.line):
            if owner is not None and agents:
                owner = _find(agents, owner, "agent")
            domain = _find(domains, node.attribute("domain"), "domain")
            poster.declare(node.attribute("name"), domain, owner)


def _post(node: Node, poster: Poster, definitions: dict[str, Relation | Formula]) -> bool:
    """Say whether it is a plain constraint, and no cost function."""
    name, reference = node.attributes.get("name", "").strip(), node.attribute("reference")
    poster.claim(name)
    poster.begin(name)
    scope = [_find(poster.variables, word, "variable") for word in node.attribute("scope").split()]
    node.elements("parameters")
    parameters = node.optional("parameters")
    given = items(parameters) if parameters else []
    if reference.lower().startswith("global:"):
        post_global(poster, reference, given, scope)
        return True
    definition = _find(definitions, reference, "relation or predicate")
    if isinstance(definition, Formula):
        definition.post([term(poster, item) for item in given] if parameters else scope)
    elif given and [term(poster, item) for item in given] != scope:
        raise InputError("a relation is given parameters other than its scope", "Remove them")
    else:
        definition.post(scope)
    return not definition.is_cost
