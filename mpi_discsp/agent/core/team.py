"""Teams: the connected parts of the agent graph. Teams share nothing, so each runs on its own."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

_MOST_FOR_EXACT_DIAMETER = 2000


@dataclass(frozen=True, eq=False)
class Team:
    """What the paper assumes that every agent knows in advance."""

    members: Sequence[int]  # ascending
    diameter: int  # d_max; in a very large team an upper bound, which is safe
    links: int  # ordered pairs of neighbours: the messages of one round


def form_teams(neighbours: Mapping[int, Sequence[int]]) -> list[Team]:
    teams, placed = [], set[int]()
    for agent in sorted(neighbours):
        if agent not in placed:
            members = sorted(_distances(neighbours, agent))
            placed.update(members)
            small = len(members) <= _MOST_FOR_EXACT_DIAMETER
            diameter = (_diameter if small else _diameter_bound)(neighbours, members)
            teams.append(Team(members, diameter, sum(len(neighbours[a]) for a in members)))
    return teams


def _distances(neighbours: Mapping[int, Sequence[int]], source: int) -> dict[int, int]:
    """In ascending order of distance."""
    distance, queue = {source: 0}, [source]
    for agent in queue:
        for other in neighbours[agent]:
            if other not in distance:
                distance[other] = distance[agent] + 1
                queue.append(other)
    return distance


def _diameter(neighbours: Mapping[int, Sequence[int]], members: Sequence[int]) -> int:
    """The rounds of flooding after which every member has heard of every other."""
    heard = {agent: 1 << seat for seat, agent in enumerate(members)}
    everyone, rounds = (1 << len(members)) - 1, 0
    while any(known != everyone for known in heard.values()):
        before = dict(heard)
        for agent in members:
            for other in neighbours[agent]:
                heard[agent] |= before[other]
        rounds += 1
    return rounds


def _diameter_bound(neighbours: Mapping[int, Sequence[int]], members: Sequence[int]) -> int:
    """Twice the reach of a central agent. The exact figure would take quadratic time."""
    here = _distances(neighbours, next(reversed(_distances(neighbours, members[0]))))
    there = _distances(neighbours, next(reversed(here)))
    centre = min(members, key=lambda a: (max(here[a], there[a]), -len(neighbours[a])))
    return 2 * max(_distances(neighbours, centre).values())
