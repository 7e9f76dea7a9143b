"""Writes any problem as TOML, with its owners, names and order of variables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, groupby

import numpy as np

from mpi_discsp.formats.toml import objective_writer
from mpi_discsp.formats.toml.literals import assignment, key, value
from mpi_discsp.formats.toml.objective_writer import relax_value
from mpi_discsp.formats.toml.plan_writer import PlanItems
from mpi_discsp.formats.toml.reader import FORMAT_VERSION
from mpi_discsp.formats.toml.shared_tables import TableNames
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.problem import Problem

_LONGEST_INLINE = 30  # A domain with more characters gets a name if it is repeated.


def write(problem: Problem) -> Iterator[str]:
    """Yield the text in pieces."""
    plan, agents = PlanItems(problem), _agents(problem)
    settings = {"format_version": FORMAT_VERSION, "title": problem.title, **plan.settings}
    settings |= objective_writer.settings(problem)
    yield from (assignment(*setting) for setting in settings.items())
    if agents:
        yield assignment("agents", agents)
    others = np.delete(np.arange(problem.size), [*plan.tasks, *plan.mode_variables])
    domains, named = domain_entries(problem, others)
    yield from section("domains", named)
    yield from section("resources", plan.resources)
    yield from _variables(problem, plan, domains, agents)
    others = np.delete(np.arange(len(problem.constraints)), [*plan.covered])
    yield from constraint_section(problem, others.tolist())
    priced = sorted(plan.covered & problem.prices.keys())
    prices = {problem.constraint_name(c): relax_value(problem.prices[c]) for c in priced}
    yield from section("relax", prices)


def _agents(problem: Problem) -> list[str]:
    if problem.owner is None or not problem.size:
        return []
    return list(problem.agent_names) or [f"a{i}" for i in range(problem.owner.max() + 1)]


def section(title: str, entries: Mapping[str, object]) -> Iterator[str]:
    if entries:
        yield f"\n[{title}]\n"
        yield from (assignment(*entry) for entry in entries.items())


def _domain(problem: Problem, domain: Domain) -> object:
    if domain.symbolic or not domain:
        return [problem.symbols[code] for code in domain]
    return ", ".join(f"{low}..{high}" if low < high else f"{low}" for low, high in domain.intervals)


def domain_entries(
    problem: Problem, variables: IntArray
) -> tuple[dict[int, object], dict[str, object]]:
    """Return the entry for each domain of some variables, and the long ones that got a name."""
    users = Counter(problem.domain_of[variables].tolist())
    domains = {index: _domain(problem, problem.domains[index]) for index in sorted(users)}
    named: dict[str, object] = {}
    for index, domain in domains.items():
        if users[index] > 1 and len(value(domain)) > _LONGEST_INLINE:
            name = domains[index] = f"domain{len(named) + 1}"
            named[name] = domain
    return domains, named


def _variables(
    problem: Problem, plan: PlanItems, domains: dict[int, object], agents: list[str]
) -> Iterator[str]:
    listed = [x for x in range(problem.size) if x not in plan.mode_variables]
    runs = [list(run) for _, run in groupby(listed, plan.tasks.__contains__)]
    if not 1 <= len(runs) <= 2:  # A section comes once, and [variables] may hold tasks too.
        runs = [listed]
    for run in runs:
        only_tasks = bool(run) and all(variable in plan.tasks for variable in run)
        yield "\n[tasks]\n" if only_tasks else "\n[variables]\n"
        for variable in run:
            owner = {} if problem.owner is None else {"agent": agents[problem.owner[variable]]}
            entry = domains.get(int(problem.domain_of[variable]))
            if variable in plan.tasks:
                entry = {**plan.length_fields(variable), **owner, **plan.task_fields(variable)}
            elif owner:
                entry = {"domain": entry, **owner}
            yield assignment(problem.name(variable), entry)


def constraint_section(problem: Problem, remaining: Sequence[int]) -> Iterator[str]:
    """Yield the constraints in order. Those without a unique name for a key go in lists."""
    soft = list(objective_writer.soft_entries(problem))
    if not remaining and not soft:
        return
    names, tables = problem.constraint_names, TableNames(problem)
    uses = Counter(names)
    headings = (heading for n in count(1) if (heading := f"group{n}") not in uses)

    def has_key(index: int) -> bool:
        return bool(uses and names[index] and uses[names[index]] == 1)

    def entry(index: int, name: str) -> str:
        fields = ({"name": name} if name else {}) | tables.fields(index)
        if index in problem.prices:
            fields["relax"] = relax_value(problem.prices[index])
        return value(fields["expression"] if len(fields) == 1 else fields)

    yield "\n[constraints]\n"
    for keyed, run in groupby(remaining, has_key):
        if keyed:
            yield from (f"{key(names[index])} = {entry(index, '')}\n" for index in run)
        else:
            yield f"{next(headings)} = [\n"
            yield from (f"    {entry(index, names[index] if uses else '')},\n" for index in run)
            yield "]\n"
    if soft:
        yield assignment(next(headings), soft)
    yield from tables.section()
