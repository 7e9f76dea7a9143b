"""The objective, the cost tables and the prices of a TOML file. `Model` shares them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from typing import Final

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.formats.toml.entries import Entry
from mpi_discsp.formats.toml.notation import Notation
from mpi_discsp.formats.toml.values import TableRows
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import ANY
from mpi_discsp.model.objective.building import ObjectiveBuilder
from mpi_discsp.model.objective.objective import MEASURES
from mpi_discsp.model.objective.prices import constraints_called, price_of, set_prices
from mpi_discsp.model.problem import Problem
from mpi_discsp.scalars import native

SENSES: Final = ("minimize", "maximize", "minimise", "maximise")
_LONGEST_NAME: Final = 60


def name_of(texts: Sequence[str]) -> str:
    text = " + ".join(" ".join(text.split()) for text in texts)
    return text if 0 < len(text) <= _LONGEST_NAME else "objective"


def number_of(given: object, what: str) -> float:
    number = native(given)
    if isinstance(number, bool) or not isinstance(number, int | float) or number != number:
        raise InputError(f"{what} is {number!r}", "Give a number")
    if abs(number) < 2**64:
        return number
    return math.inf if number > 0 else -math.inf


def add_amount(
    builder: ProblemBuilder, costs: ObjectiveBuilder, notation: Notation, text: str, weight: float
) -> None:
    """A variable's name comes before `makespan` and `colors`."""
    if (word := text.strip()) not in MEASURES or word in builder.variables:
        costs.expression(notation.number(text), weight)
    elif weight == 1:
        costs.measure(MEASURES[word])
    else:
        raise InputError(f"{word} takes no weight", "Scale the other weights instead")


def add_cost_table(
    builder: ProblemBuilder,
    costs: ObjectiveBuilder,
    names: Sequence[str],
    rows: Iterable[object],
    default: object,
    name: str,
) -> None:
    """Each row has a value for each variable, and then its cost."""
    listed = [list(row) if isinstance(row, list | tuple | np.ndarray) else [row] for row in rows]
    if any(len(row) != len(names) + 1 for row in listed):
        cause = f"a row of costs does not have {len(names) + 1} items"
        raise InputError(cause, "Give a value for each variable, and then the cost")
    table = TableRows(builder, names)
    table.take([row[:-1] for row in listed])
    if (table.rows == ANY).any() or len(set(map(tuple, table.rows.tolist()))) < len(listed):
        remedy = "List each once, without wildcards, and give `default` for the others"
        raise InputError("a combination may have two costs", remedy)
    numbers = [number_of(row[-1], "a cost") for row in listed]
    scope = [*map(builder.find, names)]
    costs.table(scope, table.rows, numbers, number_of(default, "the default"), name)


def read_objective(
    builder: ProblemBuilder, costs: ObjectiveBuilder, notation: Notation, top: Mapping[str, Entry]
) -> None:
    for sense in filter(top.__contains__, SENSES):
        parts = [item.fields("expression", "weight") for item in top[sense].items()]
        texts = [part["expression"].text() for part in parts]
        are_plain = not any("weight" in part for part in parts)
        with top[sense].blamed():
            costs.state(name_of(texts if are_plain else []), sense.startswith("max"))
        for part, text in zip(parts, texts, strict=True):
            with part["expression"].blamed():
                weight = number_of(part["weight"].value, "a weight") if "weight" in part else 1
                add_amount(builder, costs, notation, text, weight)


def with_costs(problem: Problem, costs: ObjectiveBuilder, top: Mapping[str, Entry]) -> Problem:
    """Return the problem with its costs. A fault in them is blamed on the objective's line."""
    stated = [top[sense] for sense in SENSES if sense in top]
    with stated[0].blamed() if stated else nullcontext():
        return costs.attached(problem)


def read_prices(builder: ProblemBuilder, section: Entry) -> None:
    """A later key overrides an earlier one, and a constraint's own `relax` overrides both."""
    own = dict(builder.prices)
    for pattern, entry in section.table().items():
        with entry.blamed():
            set_prices(builder, constraints_called(builder, pattern), price_of(entry.value))
    builder.prices.update(own)
