"""Owners from what a pyDCOP problem itself says: `must_host`, `host_with` and `hosting_costs`.

They count in that order. A file gives owners only if it ties some variable to an agent by name.
Whatever it then leaves open is chosen here, and a note says so.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from mpi_discsp.formats.pydcop.distribution import hosts_of
from mpi_discsp.formats.pydcop.document import Node
from mpi_discsp.formats.pydcop.scalars import cost_of
from mpi_discsp.model.problem import Problem

_Document = Mapping[str, Node]


def placed(
    problem: Problem, documents: Sequence[_Document], constraints: Collection[str]
) -> Problem:
    """Return the problem with the owners that its files imply, if they imply any."""
    hints, costs = _section(documents, "distribution_hints"), _section(documents, "hosting_costs")
    if not hints and not costs:
        return problem
    names = list(problem.variable_names)
    must_host = hints["must_host"].mapping() if "must_host" in hints else {}
    hosts = hosts_of(must_host, names, constraints)
    prices = _Prices(costs, [*must_host, *_declared_agents(documents)])
    groups = _groups(names, hints["host_with"].mapping() if "host_with" in hints else {})
    notes = list(problem.notes)
    if unknown := sorted(prices.listed.keys() - {*names, *constraints}):
        notes.append(f"hosting_costs name what the problem lacks: {_some(unknown)}")
    if not any(name in hosts or name in prices.listed for group in groups for name in group):
        notes.append(
            "the file gives no owners: no hint or hosting cost ties a variable to an agent"
        )
        return replace(problem, notes=notes)
    undecided: list[tuple[list[str], Collection[str]]] = []
    variables = set(names)
    for group in groups:
        required = list(dict.fromkeys(hosts[name] for name in group if name in hosts))
        if len(required) > 1:
            notes.append(f"must_host parts what host_with joins, and was followed: {_some(group)}")
        candidates = required or prices.cheapest(group)
        free = [name for name in group if name in variables and name not in hosts]
        if len(candidates) == 1:
            hosts.update(dict.fromkeys(free, next(iter(candidates))))
        elif free:
            undecided.append((free, candidates))
    if undecided:
        left = _some([name for free, _ in undecided for name in free])
        notes.append(
            f"the file does not settle who owns {left}, so agents were chosen by neighbours and "
            "load; --distribution gives exact owners"
        )
        _settle(problem, undecided, hosts, len(prices.defaults))
    used = {hosts[name] for name in names}
    agents = [agent for agent in prices.defaults if agent in used or agent in must_host]
    number = {agent: index for index, agent in enumerate(agents)}
    owner = np.array([number[hosts[name]] for name in names], np.int32)
    return replace(problem, owner=owner, agent_names=agents, notes=notes)


def _section(documents: Sequence[_Document], key: str) -> dict[str, Node]:
    """Return one section's entries from all files. Of two with one name, the later counts."""
    parts = (document[key].mapping() for document in documents if key in document)
    return {name: node for part in parts for name, node in part.items()}


def _declared_agents(documents: Sequence[_Document]) -> Iterable[str]:
    for node in (document["agents"] for document in documents if "agents" in document):
        yield from node.value if isinstance(node.value, dict) else map(Node.text, node.items())


def _some(names: Sequence[str]) -> str:
    more = f" and {len(names) - 3:,} more" if len(names) > 3 else ""
    return ", ".join(names[:3]) + more


def _groups(variables: Sequence[str], host_with: Mapping[str, Node]) -> list[list[str]]:
    """Return each variable once, with the variables and constraints that must share its agent."""
    partners: dict[str, list[str]] = defaultdict(list)
    for name, others in host_with.items():
        for other in map(Node.text, others.items()):
            partners[name].append(other)
            partners[other].append(name)
    groups, seen = [], set[str]()
    for variable in variables:
        if variable in seen:
            continue
        seen.add(variable)
        groups.append(group := [variable])
        for member in group:  # The list grows as it is walked.
            fresh = [name for name in dict.fromkeys(partners.get(member, ())) if name not in seen]
            seen.update(fresh)
            group.extend(fresh)
    return groups


class _Prices:
    """What each agent asks for hosting each computation."""

    def __init__(self, costs: Mapping[str, Node], agents: Iterable[str]) -> None:
        general = _cost(costs["default"]) if "default" in costs else 0.0
        self.defaults = dict.fromkeys(agents, general)  # It has every agent, in the file's order.
        self.listed: dict[str, dict[str, float]] = {}  # By computation, and then by agent.
        for agent, node in costs.items():
            if agent == "default":
                continue
            fields = node.mapping(("default", "computations"))
            self.defaults[agent] = _cost(fields["default"]) if "default" in fields else general
            listed = fields["computations"].mapping() if "computations" in fields else {}
            for name, cost in listed.items():
                self.listed.setdefault(name, {})[agent] = _cost(cost)
        self._by_default = sorted(self.defaults, key=self.defaults.__getitem__)
        self._cheapest_by_default = dict.fromkeys(_lowest(self.defaults))

    def cheapest(self, group: Sequence[str]) -> Collection[str]:
        """Return the agents that ask least for a group.

        In a tie, those that name a member come first.
        """
        offers = [self.listed.get(name, {}) for name in group]
        naming = {
            agent: sum(offer.get(agent, self.defaults[agent]) for offer in offers)
            for agent in dict.fromkeys(agent for offer in offers for agent in offer)
        }
        if not naming:
            return self._cheapest_by_default
        rival = next((agent for agent in self._by_default if agent not in naming), None)
        if rival is None or min(naming.values()) <= self.defaults[rival] * len(group):
            return _lowest(naming)
        return _lowest({a: cost for a, cost in self.defaults.items() if a not in naming})


def _cost(node: Node) -> float:
    with node.blamed():
        return cost_of(node.text())


def _lowest(costs: Mapping[str, float]) -> list[str]:
    least = min(costs.values(), default=0.0)
    return [agent for agent, cost in costs.items() if not cost > least]


def _settle(
    problem: Problem,
    undecided: Sequence[tuple[list[str], Collection[str]]],
    hosts: dict[str, str],
    agents: int,
) -> None:
    """Give each group to one of its candidates.

    It goes to the one that owns most of its neighbours, among those with less than an even share
    of the variables, and failing that to the one that owns least.
    """
    scopes: dict[str, list[list[str]]] = defaultdict(list)
    for index in range(len(problem.constraints)):
        scope = list(map(problem.name, problem.constraints.scope(index).tolist()))
        for name in scope:
            scopes[name].append(scope)
    load = Counter(hosts[name] for name in problem.variable_names if name in hosts)
    for group, candidates in undecided:
        near = Counter(
            hosts[other] for name in group for s in scopes[name] for other in s if other in hosts
        )
        fitting = [a for a in near if a in candidates and load[a] * agents < problem.size]
        if fitting:
            agent = max(fitting, key=near.__getitem__)
        else:
            agent = min(candidates, key=load.__getitem__)
        hosts.update(dict.fromkeys(group, agent))
        load[agent] += len(group)
