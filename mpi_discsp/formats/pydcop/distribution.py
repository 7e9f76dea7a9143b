"""Owners from pyDCOP's distributions, which list for each agent the computations that it hosts."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace

import numpy as np

from mpi_discsp.errors import suggestion
from mpi_discsp.formats.pydcop.document import Node, load
from mpi_discsp.formats.source import Source
from mpi_discsp.model.problem import Problem


def distributed(problem: Problem, source: Source) -> Problem:
    """Return the problem with the owners that a distribution file gives."""
    hosting = load(source).field("distribution")
    if problem.owner is not None:
        problem = replace(problem, notes=[*problem.notes, f"{source.name} replaces the owners"])
    return hosted(problem, hosting, set(problem.constraint_names))


def hosted(problem: Problem, hosting: Node, constraints: Container[str]) -> Problem:
    """A factor graph's distribution hosts the constraints too. Here they follow their variables."""
    names = list(problem.variable_names)
    hosts = hosts_of(hosting.mapping(), names, constraints)
    for name in names:
        if name not in hosts:
            raise hosting.error(f"no agent hosts {name!r}", "Add it to the list of one")
    if not problem.size:
        return problem
    number = {agent: index for index, agent in enumerate(hosting.mapping())}
    owner = np.array([number[hosts[name]] for name in names], np.int32)
    return replace(problem, owner=owner, agent_names=list(number))


def hosts_of(
    hosting: Mapping[str, Node], variables: Sequence[str], constraints: Container[str]
) -> dict[str, str]:
    """Return the agent of each variable and constraint that some agent lists."""
    known = set(variables)
    hosts: dict[str, str] = {}
    for agent, computations in hosting.items():
        for node in computations.items():
            name = node.text()
            if name not in known and name not in constraints:
                remedy = suggestion(name, variables, "List only what this problem declares")
                raise node.error(f"there is no variable {name!r}", remedy)
            if hosts.setdefault(name, agent) != agent and name in known:
                raise node.error(f"{name!r} is hosted by two agents", "Keep one")
    return hosts
