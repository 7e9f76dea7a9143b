"""Writes each agent's part of a problem as TOML, as that party might have written it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.formats.toml import objective_writer
from mpi_discsp.formats.toml.literals import assignment
from mpi_discsp.formats.toml.objective_writer import relax_value
from mpi_discsp.formats.toml.plan_writer import PlanItems
from mpi_discsp.formats.toml.reader import FORMAT_VERSION
from mpi_discsp.formats.toml.writer import constraint_section, domain_entries, section
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.parts.cutting import Cut
from mpi_discsp.model.parts.part import Part
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.scheduling.items import Precedence, item_of
from mpi_discsp.model.scheduling.planning import supply_name
from mpi_discsp.model.scheduling.schedule import Resource


class PartWriter:
    """It raises InputError for a problem whose parts TOML cannot state."""

    def __init__(self, problem: Problem) -> None:
        assert problem.owner is not None
        self._problem, self._owner, self._plan = problem, problem.owner, PlanItems(problem)
        self._covered = set(self._plan.covered)
        self._priced = self._covered & problem.prices.keys()  # These get a price by their name.
        self._resource_prices: dict[str, dict[str, object]] = {}
        self._users: dict[str, list[int]] = {}
        for name, resource in self._plan.stated.items():
            self._add_resource(name, resource)

    def _add_resource(self, name: str, resource: Resource) -> None:
        """Note its users. One that is shared and lists its pairs is left to plain constraints."""
        users = sorted(set(self._owner[list(resource.demands)].tolist()))
        if len(users) > 1:
            entry = self._plan.resources[name]
            constraints = resource.constraints + resource.closures
            self._priced.difference_update(constraints)
            if isinstance(entry, dict) and "pairs" in entry:
                self._covered.difference_update(constraints)
                return
            self._resource_prices[name] = self._one_price(resource)
        self._users[name] = users

    def _one_price(self, resource: Resource) -> dict[str, object]:
        """The names of its pairs depend on who reads them, so only the whole can have a price."""
        prices = {self._problem.prices.get(c, 1) for c in resource.constraints + resource.closures}
        if len(prices) > 1:
            cause = f"the constraints of the shared resource {resource.name!r} differ in price"
            raise InputError(cause, "Write HDF5")
        name = resource.name if resource.is_renewable else supply_name(resource.name)
        return {} if prices <= {1} else {name: relax_value(prices.pop())}

    def text(self, agent: int) -> Iterator[str]:
        problem, plan = self._problem, self._plan
        cut = Cut(problem, agent, has_constants=agent == 0)
        own = replace(problem, objective=cut.objective, part=Part((agent,)))
        explicit = cut.constraints[~np.isin(cut.constraints, list(self._covered))]
        own_tasks = [x for x in plan.tasks if cut.is_own[x]]
        tasks = {x: plan.length_fields(x) | plan.task_fields(x) for x in own_tasks}
        tasks |= self._foreign_tasks(cut)
        choices = problem.schedule.choices if problem.schedule else {}
        modes = [choices[x].variable for x in tasks if tasks[x].keys() & {"modes", "optional"}]
        variables = np.setdiff1d(cut.variables(explicit), [*tasks, *modes]).astype(int)
        settings = {"format_version": FORMAT_VERSION, "title": problem.title}
        settings |= {"part": problem.agent_names[agent], "agents": list(problem.agent_names)}
        settings |= (plan.settings if own_tasks else {}) | objective_writer.settings(own)
        yield from (assignment(*setting) for setting in settings.items())
        domains, named = domain_entries(problem, variables)
        yield from section("domains", named)
        yield from section("resources", self._resources(agent))
        yield from section("tasks", {problem.name(x): entry for x, entry in tasks.items()})
        yield from section("variables", self._variables(cut, variables, domains))
        yield from constraint_section(own, explicit.tolist())
        yield from section("relax", self._prices(cut))

    def _variables(
        self, cut: Cut, variables: IntArray, domains: Mapping[int, object]
    ) -> dict[str, object]:
        """Return the entries of the variables, with the agent's own first."""
        problem, entries = self._problem, dict[str, object]()
        for x in variables[np.argsort(~cut.is_own[variables], kind="stable")].tolist():
            domain = domains[int(problem.domain_of[x])]
            entry = domain if cut.is_own[x] else {"domain": domain, **self._agent(x)}
            entries[problem.name(x)] = entry
        return entries

    def _agent(self, variable: int) -> dict[str, object]:
        return {"agent": self._problem.agent_names[self._owner[variable]]}

    def _resources(self, agent: int) -> dict[str, object]:
        used = [name for name, users in self._users.items() if agent in users]
        entries = {name: self._plan.resources[name] for name in used}
        for name, entry in entries.items():
            if others := [self._problem.agent_names[a] for a in self._users[name] if a != agent]:
                fields = entry if isinstance(entry, dict) else {"capacity": entry}
                entries[name] = fields | {"shared_with": others}
        return entries

    def _foreign_tasks(self, cut: Cut) -> dict[int, dict[str, object]]:
        """Return those in precedences. Only one that comes first needs the length of each mode."""
        problem, plan, schedule = self._problem, self._plan, self._problem.schedule
        if schedule is None:
            return {}
        is_first: dict[int, bool] = {}
        timed = self._covered.intersection(schedule.precedences)
        for index in np.intersect1d(cut.constraints, list(timed)).astype(int).tolist():
            link = item_of(problem.constraints[index], schedule)
            assert isinstance(link, Precedence)
            is_first |= {link.after: is_first.get(link.after, False), link.before: True}
        own, entries = set(map(problem.name, np.flatnonzero(cut.is_own).tolist())), {}
        for x in sorted(x for x in is_first if not cut.is_own[x]):
            task, links = plan.tasks[x], plan.task_fields(x).get("after", [])
            lengths = task.durations if is_first[x] else [0] * len(task.durations)
            entry: dict[str, object] = {"duration": min(task.durations)}
            if task.is_optional or len(set(lengths)) > 1:
                entry = {"modes": list(lengths)} | ({"optional": True} if task.is_optional else {})
            assert isinstance(links, list)
            after = [one for one in links if (one if isinstance(one, str) else one["task"]) in own]
            entries[x] = entry | self._agent(x) | ({"after": after} if after else {})
        return entries

    def _prices(self, cut: Cut) -> dict[str, object]:
        problem, prices = self._problem, dict[str, object]()
        for name, entry in self._resource_prices.items():
            if cut.agent in self._users[name]:
                prices |= entry
        for index in np.intersect1d(cut.constraints, list(self._priced)).astype(int).tolist():
            prices[problem.constraint_name(index)] = relax_value(problem.prices[index])
        return prices
