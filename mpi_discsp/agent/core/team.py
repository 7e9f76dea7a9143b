"""Teams: the connected parts of the agent graph. Teams share nothing, so each runs on its own."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mpi_discsp.model.pacing import OBJECT, announce

_MOST_FOR_EXACT_DIAMETER = 2000  # The exact diameter takes time quadratic in the members.


@dataclass(frozen=True, eq=False)
class Team:
    """What every agent knows in advance. The paper assumes that of the members and of d_max."""

    members: Sequence[int]  # They are in ascending order.
    diameter: int  # This is d_max. A very large team has an upper bound here, which is safe.
    links: int  # This counts ordered pairs of neighbours, and so the messages of one round.
    hub: int  # A hard search settles at this member, which has the most neighbours.


def form_teams(neighbours: Mapping[int, Sequence[int]]) -> list[Team]:
    teams, placed = [], set[int]()
    for agent in sorted(neighbours):
        if agent not in placed:
            members = sorted(_distances(neighbours, agent))
            placed.update(members)
            small = len(members) <= _MOST_FOR_EXACT_DIAMETER
            diameter = (_diameter if small else _diameter_bound)(neighbours, members)
            links = [len(neighbours[member]) for member in members]
            teams.append(Team(members, diameter, sum(links), members[links.index(max(links))]))
    return teams


def as_one(teams: Sequence[Team]) -> Team:
    """A token can serve such a team, but breakout cannot, since flooding would not reach all."""
    members = sorted(member for team in teams for member in team.members)
    return Team(members, len(members), 1 + sum(team.links for team in teams), teams[0].hub)


def _distances(neighbours: Mapping[int, Sequence[int]], source: int) -> dict[int, int]:
    """Return the distance of each agent that the source can reach, the nearest first."""
    distance, queue = {source: 0}, [source]
    for agent in queue:
        for other in neighbours[agent]:
            if other not in distance:
                distance[other] = distance[agent] + 1
                queue.append(other)
    return distance


def _diameter(neighbours: Mapping[int, Sequence[int]], members: Sequence[int]) -> int:
    """Return the rounds of flooding after which every member has heard of every other."""
    heard = {agent: 1 << seat for seat, agent in enumerate(members)}
    everyone, rounds = (1 << len(members)) - 1, 0
    while any(known != everyone for known in heard.values()):
        announce(OBJECT * len(members))
        before = dict(heard)
        for agent in members:
            for other in neighbours[agent]:
                heard[agent] |= before[other]
        rounds += 1
    return rounds


def _diameter_bound(neighbours: Mapping[int, Sequence[int]], members: Sequence[int]) -> int:
    """Return twice the reach of a central agent. The exact figure would take quadratic time."""
    here = _distances(neighbours, next(reversed(_distances(neighbours, members[0]))))
    there = _distances(neighbours, next(reversed(here)))
    centre = min(members, key=lambda a: (max(here[a], there[a]), -len(neighbours[a])))
    return 2 * max(_distances(neighbours, centre).values())
