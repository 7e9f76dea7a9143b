"""Problems whose agents form a chosen graph, and the messages of a transcript."""

import itertools
import random

from mpi_discsp.agent.core.team import form_teams
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import NotEqual
from mpi_discsp.model.domain import Domain
from tests.support.lowering import flat_problem
from tests.support.random_problems import random_problem

CONNECTED = ("chain", "star", "complete", "ring")


def links_of(shape, agents):
    return {
        "chain": [(a, a + 1) for a in range(agents - 1)],
        "star": [(a, agents // 2) for a in range(agents) if a != agents // 2],
        "complete": list(itertools.combinations(range(agents), 2)),
        "ring": [(a, (a + 1) % agents) for a in range(agents)],
    }[shape]


def colouring_over(shape, seed, agents=5, colours=2):
    """Connected, with four variables an agent, of which the first is private."""
    rng, builder = random.Random(seed), ProblemBuilder()
    for x in range(4 * agents):
        builder.variable(f"x{x}", Domain.between(0, colours - 1), f"a{x // 4}")
    for a in range(agents):
        for i, j in itertools.combinations(range(4), 2):
            if j == i + 1 or rng.random() < 0.3:
                builder.add(NotEqual(4 * a + i, 4 * a + j))
    for a, b in links_of(shape, agents) * colours:
        builder.add(NotEqual(4 * a + rng.randint(1, 3), 4 * b + rng.randint(1, 3)))
    return builder.build()


def colouring(edges, colours, owners):
    builder = ProblemBuilder()
    for agent in range(max(owners) + 1):
        builder.agent(f"a{agent}")
    for x, agent in enumerate(owners):
        builder.variable(f"v{x}", Domain.between(0, colours - 1), f"a{agent}")
    for x, y in edges:
        builder.add(NotEqual(x, y))
    return builder.build()


def neighbours_of(problem):
    neighbours = {agent: set() for agent in problem.owner.tolist()}
    for constraint in problem.constraints:
        owners = {int(problem.owner[x]) for x in constraint.scope}
        for agent in owners:
            neighbours[agent] |= owners - {agent}
    return neighbours


def one_team_problems(count, **shape):
    """Random flat problems with their seeds, of those whose agents are connected."""
    problems = ((seed, flat_problem(random_problem(seed, **shape))) for seed in itertools.count())
    plain = ((s, p) for s, p in problems if all(c.scope for c in p.constraints))
    connected = ((s, p) for s, p in plain if len(form_teams(neighbours_of(p))) == 1)
    return itertools.islice(connected, count)


def tagged(transport, *tags):
    return [message for message in transport.transcript if message.tag in tags]


def pair(message):
    return message.sender, message.receiver
