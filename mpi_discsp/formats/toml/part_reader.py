"""Reads one party's part, which docs/parts.md describes.

It can be built twice: as a draft from the file alone, and again with the other users of its shared
resources and with symbols whose codes the parties have in common.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, Final, NamedTuple, cast

from mpi_discsp.errors import InputError
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.source import Source
from mpi_discsp.formats.toml import reader
from mpi_discsp.formats.toml.entries import Entry
from mpi_discsp.formats.toml.notation import Notation
from mpi_discsp.formats.toml.objective import with_costs
from mpi_discsp.formats.toml.plan import Plan, links, windows_of
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.domain import Label
from mpi_discsp.model.expressions.tree import Expr
from mpi_discsp.model.objective.building import ObjectiveBuilder
from mpi_discsp.model.parts.cutting import addends, sum_of
from mpi_discsp.model.parts.part import Part
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.scheduling.schedule import Window

_OWNERS_KEYS: Final = ("uses", "release", "deadline")


class Terms(NamedTuple):
    """All users of a shared resource must state these alike."""

    users: frozenset[str]
    capacity: int
    is_renewable: bool
    unavailable: list[Window]
    horizon: int | None


class PartFile:
    def __init__(self, source: Source, request: Request) -> None:
        self._document, self._request = reader.parsed(source), request
        top = self._document.table(("part", "worst", *reader.KEYS))
        if "part" not in top:
            remedy = 'Put part = "NAME" at its top, or make parts with `mpi-discsp split`'
            raise InputError("the file does not say whose part it is", remedy)
        self.name, self._title = top["part"].text(), source.title
        if "agents" in top and not isinstance(top["agents"].value, list):
            remedy = "Give `agent` with each variable of another party"
            raise top["agents"].error("in a part, `agents` is a list of names", remedy)
        self._check_tasks(top)
        resources = top["resources"].table() if "resources" in top else {}
        terms = {name: self._terms(top, entry) for name, entry in resources.items()}
        self.shared = {name: stated for name, stated in terms.items() if stated}

    @property
    def values(self) -> dict[str, Any]:
        """The document, to which the other users of shared resources may be added."""
        return cast("dict[str, Any]", self._document.value)

    def _check_tasks(self, top: Mapping[str, Entry]) -> None:
        declared = reader.declarations(top).items()
        tasks = {name: (entry, keys) for name, (entry, keys) in declared if "domain" not in keys}
        if tasks and "horizon" not in top:
            first, _ = next(iter(tasks.values()))
            remedy = "Agree on one with the other parties, and put horizon = N at the top"
            raise first.error("a part with tasks needs a horizon", remedy)
        self._foreign_tasks = {
            name: fields
            for name, (_, fields) in tasks.items()
            if "agent" in fields and fields["agent"].text() != self.name
        }
        for name, fields in self._foreign_tasks.items():
            if wrong := [*self._left_to_owner(fields)]:
                remedy = "Give only its duration, its agent and links to your tasks"
                raise wrong[0].error(f"this is for the owner of {name!r} to say", remedy)

    def _left_to_owner(self, task: Mapping[str, Entry]) -> Iterator[Entry]:
        """Yield the entries of a foreign task that only its owner may give."""
        yield from (task[key] for key in _OWNERS_KEYS if key in task)
        modes = task["modes"].items() if "modes" in task else []
        yield from (mode for mode in modes if isinstance(mode.value, dict) and "uses" in mode.value)
        yield from (other for _, other, *_ in links(task) if other.text() in self._foreign_tasks)

    def _terms(self, top: Mapping[str, Entry], resource: Entry) -> Terms | None:
        """Return a shared resource's terms. With `shared_with` taken out, it reads as usual."""
        if not isinstance(resource.value, dict):
            return None
        fields = resource.fields("capacity", "renewable", "unavailable", "pairs", "shared_with")
        listed = fields["shared_with"].items() if "shared_with" in fields else []
        others = {item.text() for item in listed} - {self.name}
        resource.value.pop("shared_with", None)
        pairs = fields["pairs"].items() if "pairs" in fields else []
        paired = (task.text() for pair in pairs for task in pair.items())
        if pairs and (others or any(name in self._foreign_tasks for name in paired)):
            raise resource.error("`pairs` cannot be shared", "Give each task its `uses` instead")
        if not others:
            return None
        if "horizon" not in top:
            raise resource.error("a shared resource needs a horizon", "Put horizon = N at the top")
        is_renewable = "renewable" not in fields or fields["renewable"].flag()
        horizon = max(top["horizon"].integer(0, 2**62), self._request.deadline or 0)
        capacity, unavailable = fields["capacity"].integer(0), sorted(windows_of(fields))
        return Terms(frozenset({self.name, *others}), capacity, is_renewable, unavailable, horizon)

    def build(
        self, is_draft: bool, symbols: Sequence[Label] = (), used: Iterable[int] = ()
    ) -> tuple[Problem, Plan]:
        """The result may have constraints on foreign tasks alone, which are to be cut off."""
        top = self._document.table()
        if is_draft and self.shared:  # The constraints that it names may not be there yet.
            top.pop("relax", None)
        builder = _PartBuilder(top["title"].text() if "title" in top else self._title)
        builder.take_symbols(symbols, used)
        plan = reader.read_variables(builder, top, self._request, usual_owner=self.name)
        schedule = plan.finish()
        builder.holder = builder.agent(self.name)
        costs, notation = _PartCosts(builder), Notation(builder, plan.planner)
        reader.read_rules(builder, costs, notation, top)
        if "worst" in top and (items := top["worst"].items()):
            with top["worst"].blamed():
                costs.greatest([notation.number(item.text()) for item in items])
        problem = builder.build(schedule)
        # Only a part without variables has no owners, and then any empty array will do.
        owner = problem.domain_of if problem.owner is None else problem.owner
        part = Part((builder.holder,))
        problem = replace(problem, owner=owner, agent_names=list(builder.agents), part=part)
        return with_costs(problem, costs, top), plan


class _PartBuilder(ProblemBuilder):
    """Once it knows its holder, it refuses what no owner would ever see."""

    holder: int | None = None

    def is_own(self, variable: int) -> bool:
        return self.owner(variable) == self.holder

    def check_scope(self, scope: Sequence[int]) -> None:
        if self.holder is not None and scope and not any(map(self.is_own, scope)):
            name = list(self.variables)[scope[0]]
            cause = f"some of this is about other parties' variables alone, such as {name!r}"
            raise InputError(cause, "Leave that to the parts of their owners")


class _PartCosts(ObjectiveBuilder):
    _builder: _PartBuilder

    def expression(self, expr: Expr, factor: float = 1) -> None:
        """A maximum is an addend like any other here. Only `worst` spans the parties."""
        own, others, constant = addends(expr, self._builder.is_own)
        for addend in [sum_of([*own, constant] if constant or not own else own), *others]:
            self.amount(addend, factor=factor)
