"""Definitions 5 and 6: no message carries a private variable, its values or a private constraint.

Learning tokens pack their literals, so those are decoded with the real codec. Beside that, private
things get numbers that occur nowhere else, and every word of every message is searched for them.
"""

import random
from dataclasses import replace

import numpy as np
import pytest

from mpi_discsp import Model
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import Difference, Disjunction, Linear, NotEqual
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Op
from mpi_discsp.model.names import Numbered
from mpi_discsp.model.objective.extending import for_optimum
from tests.support.eavesdropper import Eavesdropper, overhear, secretive_problems
from tests.support.network import ShuffledTransport, run
from tests.support.uncompiled import evaluate_uncompiled

AGENTS, PUBLIC, PRIVATE = 3, 6, 9  # variable x belongs to agent x % AGENTS
FIRST_NUMBER = 20_011  # of the private variables, and of the private constraints
PUBLIC_VALUE, PRIVATE_VALUE = 3_000_017, 700_000_001  # the lowest ones


def secretive_problem(seed):
    rng, builder, size = random.Random(seed), ProblemBuilder(), PUBLIC + PRIVATE
    lows, span = [PUBLIC_VALUE] * PUBLIC + [PRIVATE_VALUE] * PRIVATE, 2 + 2 * (seed % 2)
    for x, low in enumerate(lows):
        builder.variable(f"x{x}", Domain.between(low, low + span), f"a{x % AGENTS}")

    def link(x, y):
        shift = lows[y] - lows[x]
        timed = [Disjunction(x, y, 2 + shift, 1 - shift)] * 3 + [Difference(x, y, shift)]
        builder.add(rng.choice(timed) if seed % 2 else NotEqual(x, y, shift))

    pairs = [(x, y) for y in range(size) for x in range(y)]
    shared = [(x, y) for x, y in pairs if y < PUBLIC and (y - x) % AGENTS]
    shared = [(x, y) for x, y in shared if y == x + 1 or rng.random() < 0.2]
    for x, y in shared + [(x, y) for x, y in pairs if (y - x) % AGENTS == 0 and rng.random() < 0.7]:
        link(x, y)
    builder.add(Linear((size - 1,), (1,), Op.LE, PRIVATE_VALUE + 1))
    return padded(builder.build(), len(shared))


def padded(problem, shared):
    """A bystander's variables and constraints push the private ones up to FIRST_NUMBER."""
    gap, filler = FIRST_NUMBER - PUBLIC, FIRST_NUMBER - shared
    rows = np.insert(np.arange(len(problem.constraints)), shared, np.zeros(filler, np.int64))
    columns = problem.constraints.take(rows)
    scopes = np.where(columns.scopes < PUBLIC, columns.scopes, columns.scopes + gap)
    scopes[2 * shared : 2 * FIRST_NUMBER] = [PUBLIC, PUBLIC + 1] * filler
    return replace(
        problem,
        variable_names=Numbered("x", 0, problem.size + gap),
        domain_of=np.insert(problem.domain_of, PUBLIC, np.zeros(gap, np.int32)),
        owner=np.insert(problem.owner, PUBLIC, np.full(gap, AGENTS, np.int32)),
        agent_names=Numbered("a", 0, AGENTS + 1),
        constraints=replace(columns, scopes=scopes),
    )


def readings(transport):
    """Every payload word, its halves, and those with a sign or a flag bit taken off."""
    words = np.concatenate([message.payload.to_array() for message in transport.transcript])
    words = np.unique(words.astype(np.int64))
    words = np.concatenate([words, ~words])
    halves = np.concatenate([words, words >> 32, words & (2**32 - 1)])
    return np.concatenate([halves, halves >> 1, halves >> 2])


def any_from(numbers, first, count):
    return bool(((numbers >= first) & (numbers < first + count)).any())


@pytest.mark.parametrize("preset", ["paper", "fast"])
@pytest.mark.parametrize(
    "options",
    [{}, {"tokens": 2}, {"explain": True}, {"smallest": True, "cores": 3}],
    ids=["plain", "tokens", "explain", "smallest"],
)
def test_no_message_carries_private_data(preset, options):
    blamed = 0
    for seed in range(6):
        problem, transport = secretive_problem(seed), ShuffledTransport(seed)
        outcome = run(problem, transport, preset=preset, cycles=4, seed=seed, **options)
        numbers = readings(transport)
        assert any_from(numbers, PUBLIC_VALUE, 5)
        assert not any_from(numbers, PRIVATE_VALUE - 5, 15), seed
        assert not any_from(numbers, PRIVATE_VALUE - PUBLIC_VALUE - 5, 15), seed
        assert not any_from(numbers, FIRST_NUMBER, len(problem.constraints) - FIRST_NUMBER), seed
        if preset == "fast":
            eavesdropper = Eavesdropper(problem)
            eavesdropper.listen(transport.transcript)
            assert not eavesdropper.leaks, seed
        blamed += any(core.variables.max() >= FIRST_NUMBER for core in outcome.cores)
    assert blamed >= 2


@pytest.mark.parametrize("options", [{}, {"tokens": 3}], ids=["one token", "three tokens"])
def test_no_part_of_a_learning_token_names_anything_private(options):
    leaks, heard = overhear(secretive_problems(), **options)
    assert not leaks
    roles = ("bound", "equality", "auxiliary", "handle")
    names = {f"{role} in {place}" for role in roles for place in ("trail", "nogood")}
    assert set(heard) == {*names, "landmark", "tour", "clique", "slack"}


@pytest.mark.parametrize(
    ("leak", "places"),
    [
        (
            "names.VariableMap.export = names.VariableMap.clear_name",
            {"bound in trail", "equality in nogood", "auxiliary in trail", "bound in nogood"},
        ),
        ("codec.TokenCodec._discreet = lambda self, premise: premise", {"slack"}),
        ("clique.Clique.hidden = lambda self: self", {"clique"}),
    ],
    ids=["literals in clear", "slacks of private bounds", "private cliques"],
)
def test_a_planted_leak_is_caught(leak, places):
    statements = f"""
from mpi_discsp.agent.token import clique, codec, names
from tests.support.eavesdropper import overhear, secretive_problems
{leak}
"""
    assert places <= set(evaluate_uncompiled(statements, "overhear(secretive_problems())[0]"))


def test_no_cost_variable_is_public_but_the_totals_that_go_up_the_tree():
    """In a chain, each agent has just one child."""
    model = Model()
    for agent in range(4):
        for name in ("link", "cost", "other"):
            model.variable(f"{name}{agent}", range(3), agent=f"a{agent}")
    for agent in range(3):
        model.require(f"link{agent} != link{agent + 1}")
    model.minimize(" + ".join(f"cost{agent} + 2 * other{agent}" for agent in range(4)))
    problem = model.problem()
    posed = for_optimum(problem).applied_to(problem)
    shared = [c.scope for c in posed.constraints if len({*posed.owner[[*c.scope]]}) > 1]
    assert {problem.name(x)[:-1] for scope in shared for x in scope if x < problem.size} == {"link"}
    assert [*map(len, shared)] == [2] * 6
