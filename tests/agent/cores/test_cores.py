"""Minimal, smallest and disjoint cores (the paper's Definition 3), against brute force."""

import itertools

import pytest

from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.cores.coordinator import CoreCoordinator
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import Cumulative, Difference, Linear, Predicate
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Op
from tests.support.agent_graphs import colouring
from tests.support.cores import assert_explained, tangled_problem, try_explaining
from tests.support.network import ShuffledTransport, run
from tests.support.random_problems import KINDS, is_solvable, random_colouring, random_problem

presets = pytest.mark.parametrize("preset", ["paper", "fast"])
GOALS = {"minimal": {}, "smallest": {"smallest": True}, "several": {"cores": 3}}


def ring(variables):
    return list(zip(variables, [*variables[1:], variables[0]], strict=True))


def clique(variables):
    return list(itertools.combinations(variables, 2))


def variables_of(outcome):
    return [core.variables.tolist() for core in outcome.cores]


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("kind", KINDS)
def test_every_kind(kind, goal):
    problems = ((seed, tangled_problem(seed, [kind])) for seed in itertools.count())
    unsolvable = ((seed, problem) for seed, problem in problems if not is_solvable(problem))
    for seed, problem in itertools.islice(unsolvable, 3):
        assert try_explaining(seed, problem, **GOALS[goal]).cores


def test_mixed_kinds_with_all_goals_at_once():
    for seed in range(24):
        problem = tangled_problem(seed) if seed % 2 else random_problem(seed, size=5)
        try_explaining(seed, problem, smallest=True, cores=2)


def test_reasoning_by_symmetry_leaves_cores_right():
    for seed in range(6):
        problem = random_colouring(seed, 9, 27, 4, 3)
        assert_explained(problem, run(problem, ShuffledTransport(seed), explain=True))
    pigeons = colouring([*clique(range(9)), *ring([0, 9, 10, 11])], 8, [0, 1, 2] * 4)
    (core,) = run(pigeons, explain=True).cores
    assert (core.variables.tolist(), len(core.constraints)) == (list(range(9)), 36)


def test_trials_that_give_up_are_tried_again_with_more_effort():
    for seed in range(10):
        try_explaining(seed, tangled_problem(seed), tuning=Tuning(first_trial_effort=1))


@presets
def test_a_plan_is_blamed_on_its_tasks_resource_and_deadlines(preset):
    builder = ProblemBuilder()
    for x in range(5):
        builder.variable(f"t{x}", Domain.between(0, 9), f"a{x % 3}")
    crane = builder.add(Cumulative((0, 1, 2, 3, 4), (2, 3, 1, 2, 1), (1, 2, 1, 2, 1), 2))
    order = builder.add(Difference(1, 2, 3))
    deadlines = [
        builder.add(Linear((x,), (1,), Op.LE, last)) for x, last in [(2, 4), (3, 2), (4, 8)]
    ]
    (core,) = run(builder.build(), preset=preset, explain=True).cores
    assert core.variables.tolist() == [1, 2, 3]
    assert core.constraints.tolist() == [crane, order, *deadlines[:2]]


@presets
@pytest.mark.parametrize("owners", [[0, 1, 2] * 5, [0, 1] * 3 + [0] + [2] * 5 + [3, 4, 3]])
def test_flaws_of_three_sizes_in_one_team_or_several(preset, owners):
    rings = [list(range(7)), list(range(7, 12)), [12, 13, 14]]
    problem = colouring([edge for variables in rings for edge in ring(variables)], 2, owners)

    def explained(**options):
        return run(problem, ShuffledTransport(0), preset=preset, **options)

    assert sorted(variables_of(explained(cores=5))) == rings
    assert len(explained(cores=2).cores) == 2
    assert variables_of(explained(smallest=True)) == rings[2:]
    outcome = explained(smallest=True, cores=3)
    assert variables_of(outcome) == rings[::-1]
    assert [core.smallest for core in outcome.cores] == [True, False, False]


def test_contradictions_that_need_no_search_are_listed_too():
    builder = ProblemBuilder()
    builder.variable("x", Domain.between(1, 0))
    for truth in (0, 1, 0, 0):
        builder.add(Predicate(truth))
    cores = run(builder.build(), cores=3).cores
    assert [(c.constraints.tolist(), c.smallest) for c in cores] == [([], 1), ([0], 0), ([2], 0)]


@pytest.fixture
def attempts(monkeypatch):
    """The parts that are searched."""
    parts, attempt = [], CoreCoordinator.attempt

    def recorded(coordinator, part, *terms):
        parts.append(part)
        return attempt(coordinator, part, *terms)

    monkeypatch.setattr(CoreCoordinator, "attempt", recorded)
    return parts


@pytest.mark.parametrize("agents", [1, 3])
def test_rotation_saves_nearly_every_trial_on_a_long_ring(attempts, agents):
    problem = colouring(ring(list(range(601))), 2, [x // 7 % agents for x in range(601)])
    (core,) = run(problem, explain=True).cores
    assert (len(core.constraints), core.minimal) == (601, True)
    assert len(attempts) < 12


def test_trials_involve_the_core_and_its_owners_only(attempts):
    path = [(x, x + 1) for x in range(2, 59)]
    problem = colouring([*ring([0, 1, 2]), *path], 2, [0, 1, 1, *(2 + x // 10 for x in range(57))])
    outcome = run(problem, preset="paper", explain=True)
    assert attempts and all(len(part.variables) < 3 for part in attempts)
    explaining = outcome.counters["messages"][:, 2]
    assert explaining[1] > 2 and set(explaining[2:]) == {2}
