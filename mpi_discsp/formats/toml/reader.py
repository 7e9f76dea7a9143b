"""Reads our TOML format, which docs/toml.md describes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Final

from mpi_discsp.errors import InputError, only_a_part, suggestion
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.source import Source
from mpi_discsp.formats.toml.constraints import add_constraints
from mpi_discsp.formats.toml.entries import Entry
from mpi_discsp.formats.toml.notation import Notation
from mpi_discsp.formats.toml.objective import SENSES, read_objective, read_prices, with_costs
from mpi_discsp.formats.toml.plan import TASK_KEYS, Plan, with_enough_time
from mpi_discsp.formats.toml.shared_tables import resolve_tables
from mpi_discsp.formats.toml.values import domain_of, is_ranges
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.objective.building import ObjectiveBuilder
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.scheduling.modes import MODE_SUFFIX

FORMAT_VERSION: Final = 1

KEYS: Final = (
    *("format_version", "title", "horizon", "deadline", "agents", *SENSES),
    *("domains", "variables", "tasks", "resources", "constraints", "tables", "relax"),
)


def read(source: Source, request: Request) -> Problem:
    document = parsed(source)
    if "part" in document.table():
        raise only_a_part()
    top = document.table(KEYS)
    if "variables" not in top and "tasks" not in top:
        raise InputError("the file declares no variables", "Add [variables] or [tasks]")
    title = top["title"].text() if "title" in top else source.title
    return with_enough_time(lambda horizon: _build(ProblemBuilder(title), top, request, horizon))


def parsed(source: Source) -> Entry:
    document = Entry.parse(source.text)
    _check_version(document.table())
    resolve_tables(document.table())
    return document


def _build(
    builder: ProblemBuilder, top: Mapping[str, Entry], request: Request, horizon: int
) -> tuple[Problem, Plan]:
    plan, costs = read_variables(builder, top, request, horizon), ObjectiveBuilder(builder)
    schedule = plan.finish()
    read_rules(builder, costs, Notation(builder, plan.planner), top)
    return with_costs(builder.build(schedule), costs, top), plan


def read_variables(
    builder: ProblemBuilder,
    top: Mapping[str, Entry],
    request: Request,
    horizon: int = 0,
    usual_owner: str | None = None,
) -> Plan:
    """Declare the variables and tasks with their owners, and return the unfinished plan."""
    declared = declarations(top)
    tasks = {name: fields for name, (_, fields) in declared.items() if "domain" not in fields}
    plan = Plan(builder, top, tasks, request.deadline, horizon)
    variables = _Variables(builder, top, plan)
    for name, (entry, fields) in declared.items():
        with entry.blamed():
            variables.declare(name, fields)
    variables.assign_owners({name: entry for name, (entry, _) in declared.items()}, usual_owner)
    return plan


def read_rules(
    builder: ProblemBuilder, costs: ObjectiveBuilder, notation: Notation, top: Mapping[str, Entry]
) -> None:
    if "constraints" in top:
        add_constraints(builder, costs, notation, top["constraints"])
    read_objective(builder, costs, notation, top)
    if "relax" in top:
        read_prices(builder, top["relax"])


def _check_version(top: Mapping[str, Entry]) -> None:
    if "format_version" in top and top["format_version"].integer(1) > FORMAT_VERSION:
        raise top["format_version"].error("a later release wrote this file", "Upgrade mpi-discsp")


def declarations(top: Mapping[str, Entry]) -> dict[str, tuple[Entry, dict[str, Entry]]]:
    """Return the variables and tasks in the file's order, each with its keys."""
    declared = {}
    for section in (key for key in top if key in ("variables", "tasks")):
        for name, entry in top[section].table().items():
            if name in declared:
                raise entry.error(f"{name!r} is both a task and a variable", "Rename one of them")
            if section == "tasks" and name in ("horizon", "deadline") and type(entry.value) is int:
                remedy = f"Move it above the first [section], or write {name} = {{ duration = N }}"
                raise entry.error(f"{name} would be a task here", remedy)
            if name in SENSES and isinstance(entry.value, str) and not _is_domain(top, entry.value):
                remedy = "Move it above the first [section]"
                raise entry.error(f"{name} would be a variable here", remedy)
            given = entry.value if isinstance(entry.value, dict) else {}
            if "modes" in given:
                declared[name] = entry, entry.table(TASK_KEYS)
            elif "duration" in given or section == "tasks":
                declared[name] = entry, entry.fields(*TASK_KEYS)
            else:
                declared[name] = entry, entry.fields("domain", "agent")
    return declared


def _is_domain(top: Mapping[str, Entry], text: str) -> bool:
    return is_ranges(text) or ("domains" in top and text in top["domains"].table())


class _Variables:
    def __init__(self, builder: ProblemBuilder, top: Mapping[str, Entry], plan: Plan) -> None:
        self._builder, self._plan, self._agents = builder, plan, top.get("agents")
        self._owners: dict[str, Entry] = {}
        self._domains: dict[str, Domain] = {}
        for name, entry in top["domains"].table().items() if "domains" in top else ():
            with entry.blamed():
                self._domains[name] = domain_of(builder, entry.value)

    def declare(self, name: str, fields: Mapping[str, Entry]) -> None:
        if "domain" not in fields:
            self._plan.declare(name)
        else:
            with fields["domain"].blamed():
                self._builder.variable(name, self._domain(fields["domain"].value))
        if "agent" in fields:
            self._owners[name] = fields["agent"]

    def _domain(self, value: object) -> Domain:
        if not isinstance(value, str):
            return domain_of(self._builder, value)
        if value not in self._domains:
            if not is_ranges(value):
                otherwise = 'Give a range such as "1..9", a list, or a name from [domains]'
                remedy = suggestion(value, self._domains, otherwise)
                raise InputError(f"there is no domain {value!r}", remedy)
            self._domains[value] = domain_of(self._builder, value)
        return self._domains[value]

    def assign_owners(self, declared: Mapping[str, Entry], usual: str | None) -> None:
        builder = self._builder
        owners = self._listed_owners()
        for name, entry in self._owners.items():
            if self._agents and entry.text() not in builder.agents:
                remedy = suggestion(entry.text(), builder.agents, "Add it to `agents`")
                raise entry.error(f"there is no agent {entry.text()!r}", remedy)
            if owners.setdefault(name, entry.text()) != entry.text():
                raise entry.error(f"{name!r} has two owners", "Give it one agent")
        if usual is not None:
            builder.agent(usual)
            owners = dict.fromkeys(declared, usual) | owners
        if not owners and not builder.agents:
            return
        for name, entry in declared.items():
            if name not in owners:
                raise entry.error(f"{name!r} has no owner", "Give every variable an agent, or none")
            builder.set_owner(builder.find(name), owners[name])
            if choice := self._plan.planner.choices.get(builder.find(name)):
                builder.set_owner(choice.variable, owners.get(name + MODE_SUFFIX, owners[name]))

    def _listed_owners(self) -> dict[str, str]:
        """Register the agents, which are a list of names or a table of what each one owns."""
        owners: dict[str, str] = {}
        if self._agents and isinstance(self._agents.value, dict):
            for agent, owned in self._agents.table().items():
                self._builder.agent(agent)
                for entry in owned.items():
                    with entry.blamed():
                        self._builder.find(entry.text())
                    if owners.setdefault(entry.text(), agent) != agent:
                        raise entry.error(f"{entry.text()!r} has two owners", "Give it one agent")
        elif self._agents:
            for entry in self._agents.items():
                if entry.text() in self._builder.agents:
                    raise entry.error(f"the agent {entry.text()!r} is listed twice", "Remove one")
                self._builder.agent(entry.text())
        return owners
