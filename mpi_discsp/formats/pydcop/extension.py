"""Reads an extensional constraint, which lists assignments under their costs."""

from __future__ import annotations

import math
import re

import numpy as np

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.costs import Costs
from mpi_discsp.formats.pydcop.document import Node
from mpi_discsp.formats.pydcop.scalars import cost_of, label_of
from mpi_discsp.formats.words import shown
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.tables import require_table

_WORD = re.compile(r"""'([^']*)'(?![^\s|])|"([^"]*)"(?![^\s|])|([^\s|]+)|\|""")


def require_extension(builder: ProblemBuilder, node: Node, name: str, reading: Costs) -> None:
    fields = node.mapping(("type", "variables", "values", "default"))
    listed = node.field("variables")
    with listed.blamed():
        scope = [builder.find(item.text().strip()) for item in listed.items()]
    if not scope or len(set(scope)) < len(scope):
        raise listed.error("the variables are missing or repeated", "List each one once")
    costs = _costs(builder, scope, fields["values"]) if "values" in fields else {}
    levels, default = set(costs.values()), 0.0
    if len(costs) < math.prod(len(builder.domain(variable)) for variable in scope):
        if "default" not in fields:
            raise node.error(f"{name!r} leaves some assignments without a cost", "Add a default")
        with fields["default"].blamed():
            levels.add(default := cost_of(fields["default"].text()))
    if reading.objective:
        rows, sign = np.array(list(costs), np.int64).reshape(-1, len(scope)), reading.sign
        signed = [sign * cost for cost in costs.values()]
        reading.objective.table(scope, rows, signed, sign * default, name)
        return
    reading.accept(levels)
    allowed = default != 0
    rows = np.array([row for row, cost in costs.items() if (cost == 0) == allowed], np.int64)
    require_table(builder, scope, rows.reshape(-1, len(scope)), allowed, name)


def _costs(builder: ProblemBuilder, scope: list[int], values: Node) -> dict[tuple[int, ...], float]:
    domains = [builder.domain(variable) for variable in scope]
    words = [{str(builder.symbols[c]): c for c in d} if d.symbolic else {} for d in domains]
    costs: dict[tuple[int, ...], float] = {}
    for key, node in values.mapping().items():
        with node.blamed():
            cost = cost_of(key)
            for cells in _assignments(node.text()):
                if len(cells) != len(scope):
                    cause = f"{shown(' '.join(cells))} is not {len(scope)} values"
                    raise node.error(cause, "Give one a variable, and put | between assignments")
                row = tuple(map(_value, cells, domains, words))
                if costs.setdefault(row, cost) != cost:
                    raise node.error(f"{shown(' '.join(cells))} has two costs", "Keep one")
    return costs


def _assignments(text: str) -> list[list[str]]:
    rows: list[list[str]] = [[]]
    for word in _WORD.finditer(text):
        if word.lastindex is None:
            rows.append([])
        else:
            rows[-1].append(word[word.lastindex])
    return rows


def _value(word: str, domain: Domain, symbols: dict[str, int]) -> int:
    if word in symbols:
        return symbols[word]
    label = label_of(word)
    if str(label) in symbols:
        return symbols[str(label)]
    if not domain.symbolic and type(label) is int and label in domain:
        return label
    remedy = suggestion(word, symbols, "Correct it, or add it to the domain")
    raise InputError(f"{shown(word)} is not in the domain of its variable", remedy)
