"""The section [constraints]: expressions and tables, hard or soft, and tables of costs."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import nullcontext

from mpi_discsp.errors import InputError
from mpi_discsp.formats.toml.entries import Entry
from mpi_discsp.formats.toml.notation import Notation
from mpi_discsp.formats.toml.objective import SENSES, add_cost_table, number_of
from mpi_discsp.formats.toml.values import TableRows
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.objective.building import ObjectiveBuilder
from mpi_discsp.model.objective.prices import price_of, set_prices

_KEYS = (
    "name",
    "expression",
    "variables",
    "allowed",
    "forbidden",
    "weight",
    "relax",
    "costs",
    "default",
)


def add_constraints(
    builder: ProblemBuilder, costs: ObjectiveBuilder, notation: Notation, section: Entry
) -> None:
    """A key names its constraint. Over a list it is only a heading."""
    groups = section.table() if isinstance(section.value, dict) else {"": section}
    for key, group in groups.items():
        if key in SENSES:
            builder.notes.append(
                f"{key} names a constraint here; as an objective, it goes above the first [section]"
            )
        for entry in group.items():
            name = "" if isinstance(group.value, list) else key
            with entry.blamed():
                if isinstance(entry.value, dict):
                    _add(builder, costs, notation, entry.table(_KEYS), name)
                else:
                    notation.require(entry.text(), name)


def _add(
    builder: ProblemBuilder,
    costs: ObjectiveBuilder,
    notation: Notation,
    fields: dict[str, Entry],
    name: str,
) -> None:
    name = fields.pop("name").text() if "name" in fields else name
    if set(fields) - {"default"} == {"variables", "costs"}:
        names = [item.text() for item in fields["variables"].items()]
        rows = [item.value for item in fields["costs"].items()]
        default = fields["default"].value if "default" in fields else 0
        add_cost_table(builder, costs, names, rows, default, name)
        return
    weight, price = fields.pop("weight", None), fields.pop("relax", None)
    first = builder.constraint_count
    if weight and price:
        raise InputError("a soft constraint is never relaxed", "Give `weight` or `relax`, not both")
    with costs.softened(number_of(weight.value, "a weight"), name) if weight else nullcontext():
        _require(builder, notation, fields, name)
    if price:
        set_prices(builder, range(first, builder.constraint_count), price_of(price.value))


def _require(
    builder: ProblemBuilder, notation: Notation, fields: Mapping[str, Entry], name: str
) -> None:
    if set(fields) == {"expression"}:
        with fields["expression"].blamed():
            notation.require(fields["expression"].text(), name)
    elif set(fields) in ({"variables", "allowed"}, {"variables", "forbidden"}):
        with fields["variables"].blamed():
            table = TableRows(builder, [item.text() for item in fields["variables"].items()])
        table.read(fields["allowed" if "allowed" in fields else "forbidden"])
        table.require("allowed" in fields, name)
    else:
        remedy = (
            "Give it `expression`, or `variables` with one of `allowed`, `forbidden` and `costs`"
        )
        raise InputError("this constraint is neither an expression nor a table", remedy)
