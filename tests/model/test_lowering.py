"""The agents solve the flat problem, and everything that comes back is about the source problem."""

import itertools
import random

import numpy as np
import pytest

from mpi_discsp.errors import InputError
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import NotEqual
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.lowering import numbering
from mpi_discsp.model.lowering.decomposing import Lowering
from mpi_discsp.model.lowering.numbering import Numbering
from mpi_discsp.model.view import Share
from mpi_discsp.model.weights import meets_weight_sum_condition
from tests.support.cores import assert_explained, try_explaining
from tests.support.fuzz import random_options
from tests.support.lowering import extra_kinds, flat_problem
from tests.support.network import ShuffledTransport, assert_right, run
from tests.support.random_problems import is_solvable, random_colouring


@pytest.fixture
def kinds():
    with extra_kinds() as classes:
        yield classes


def compound_problem(seed, kinds):
    """A colouring with two colours, whose edges mostly come in groups."""
    rng, builder = random.Random(seed), ProblemBuilder()
    domain, agents = Domain.between(0, 1), rng.randint(1, 5)
    for x in range(6):
        builder.variable(f"x{x}", domain, f"a{rng.randrange(agents)}")
    for _ in range(rng.randint(1, 4)):
        scope = tuple(rng.sample(range(6), rng.randint(1, 5)))
        builder.add(rng.choice(kinds)(scope))
        if rng.random() < 0.3:
            builder.add(NotEqual(*rng.sample(range(6), 2)))
    return builder.build()


def test_a_problem_that_needs_no_lowering_is_not_copied():
    share = Share.whole(random_colouring(0, 10, 20, 3, 2))
    lowering = Lowering(share)
    assert lowering.flat(Numbering.of(10, 20, [lowering.growth()])) is share


def test_shares_that_are_lowered_apart_agree_with_the_whole(kinds):
    for seed in range(40):
        problem = compound_problem(seed, kinds)
        whole, agents = flat_problem(problem), range(len(problem.agent_names))
        lowerings = [Lowering(Share.whole(problem).of_agents(range(a, a + 1))) for a in agents]
        ids = Numbering.of(6, len(problem.constraints), [one.growth() for one in lowerings])
        seen = set()
        for flat in (lowering.flat(ids) for lowering in lowerings):
            assert flat.owner.tolist() == whole.owner[flat.variable_ids].tolist()
            for piece, c in zip(flat.constraints, flat.constraint_ids.tolist(), strict=True):
                assert flat.variable_ids[[*piece.scope]].tolist() == [*whole.constraints[c].scope]
                assert piece.parameters() == whole.constraints[c].parameters()
                seen.add(c)
        assert seen == set(range(len(whole.constraints)))


def test_nothing_hidden_reaches_an_outcome(kinds):
    statuses = set()
    for seed in range(150):
        problem = compound_problem(seed, kinds)
        options = random_options(seed) | {"order": "weights"}
        outcome = run(problem, ShuffledTransport(seed), **options)
        assert_right(problem, outcome)
        assert (len(outcome.values), len(outcome.owner)) == (6, 6)
        assert set(outcome.order.tolist()) <= set(range(6))
        gains = outcome.increments["constraint"], outcome.increments["amount"]
        np.testing.assert_equal(1 + np.bincount(*gains, len(problem.constraints)), outcome.weights)
        statuses.add(outcome.status)
    assert statuses == {"satisfiable", "unsatisfiable"}


@pytest.mark.parametrize("goal", [{}, {"smallest": True}, {"cores": 3}], ids=str)
def test_a_core_is_minimal_in_the_users_own_constraints(kinds, goal):
    problems = ((seed, compound_problem(seed, kinds)) for seed in range(80))
    cores = [try_explaining(*pair, search="learning", **goal).cores for pair in problems]
    assert sum(map(bool, cores)) > 20


def test_the_weights_of_a_core_meet_the_weight_sum_condition(kinds):
    problems = (compound_problem(seed, kinds) for seed in itertools.count())
    for problem in itertools.islice(itertools.filterfalse(is_solvable, problems), 20):
        outcome = run(problem, preset="paper", search="learning", explain=True)
        assert meets_weight_sum_condition(outcome.weights[outcome.cores[0].constraints], 40)


@pytest.mark.parametrize("search", ["learning", "chronological"])
def test_a_stopped_run_goes_on_with_its_own_decomposition(kinds, search, monkeypatch):
    options, stopped = {"search": search, "breakouts": 1, "explain": True}, []
    for seed in range(30):
        problem = compound_problem(seed, kinds)
        limit = run(problem, **options).messages * (1 + seed % 4) // 5
        if state := run(problem, max_messages=limit, **options).state:
            stopped.append((problem, state))
    monkeypatch.delattr(kinds[1], "decompose")
    assert len(stopped) > 10
    for problem, state in stopped:
        assert_explained(problem, run(problem, state=state, **options))


def test_a_problem_that_grows_beyond_the_limits_is_refused(kinds, monkeypatch):
    monkeypatch.setattr(numbering, "MAX_VARIABLES", 6)
    with pytest.raises(InputError, match="too large once it is decomposed"):
        run(compound_problem(0, kinds[1:]))
