"""Soundness and completeness against brute force, under shuffled delivery."""

import pytest

from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import NotEqual, Predicate
from mpi_discsp.model.domain import Domain
from tests.support.agent_graphs import colouring
from tests.support.fuzz import try_seed
from tests.support.network import ShuffledTransport, assert_right, run
from tests.support.random_problems import KINDS, SHAPES, random_problem

presets = pytest.mark.parametrize("preset", ["paper", "fast"])
complete = pytest.mark.parametrize("algorithm", ["disbobt", "disbt"])


@pytest.mark.parametrize("search", ["chronological", "learning"])
def test_random_problems_under_random_options(search):
    statuses = {try_seed(seed, search=search) for seed in range(150)}
    assert statuses == {"satisfiable", "unsatisfiable"}


@presets
@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_over_every_agent_graph(kind, preset):
    for seed, shape in enumerate(SHAPES * 3):
        problem = random_problem(seed, [kind], shape)
        assert_right(
            problem, run(problem, ShuffledTransport(seed), preset=preset, breakouts=seed % 3)
        )


@presets
@complete
def test_a_problem_without_variables_is_solved(preset, algorithm):
    outcome = run(ProblemBuilder().build(), preset=preset, algorithm=algorithm, agents=3)
    assert (outcome.status, outcome.messages, len(outcome.values)) == ("satisfiable", 0, 0)


@presets
def test_an_empty_domain_is_its_own_core(preset):
    builder = ProblemBuilder()
    builder.variable("x", Domain.between(0, 1), "a")
    builder.variable("y", Domain.between(1, 0), "b")
    builder.add(NotEqual(0, 1))
    (core,) = run(builder.build(), preset=preset).cores
    assert (core.variables.tolist(), core.constraints.tolist(), core.minimal) == ([1], [], True)


@pytest.mark.parametrize(("truth", "status"), [(0, "unsatisfiable"), (1, "satisfiable")])
def test_a_constraint_without_variables_counts(truth, status):
    builder = ProblemBuilder()
    builder.variable("x", Domain.between(0, 1))
    builder.add(Predicate(truth))
    assert run(builder.build()).status == status


@presets
@complete
@pytest.mark.parametrize("colours", [2, 3])
def test_idle_agents_and_free_variables_take_no_part(preset, algorithm, colours):
    problem = colouring([(0, 1), (1, 2), (0, 2)], colours, owners=[1, 3, 3, 5, 1])
    outcome = run(problem, ShuffledTransport(0), preset=preset, algorithm=algorithm)
    assert_right(problem, outcome)
    assert {*outcome.traffic["sender"], *outcome.traffic["receiver"]} == {1, 3}


@presets
@complete
@pytest.mark.parametrize("owners", [[0, 1] * 4, [0, 0, 1, 1, 1, 2, 3, 2]])
def test_a_solved_component_does_not_hide_an_unsolvable_one(preset, algorithm, owners):
    problem = colouring([(0, 1), (1, 2), (3, 4), (5, 6), (6, 7), (5, 7)], 2, owners)
    (core,) = run(
        problem, ShuffledTransport(0), preset=preset, algorithm=algorithm, breakouts=0
    ).cores
    assert {5, 6, 7} <= set(core.variables)


def test_breakout_alone_never_refutes():
    problem = colouring([(0, 1), (1, 2), (0, 2)], 2, [0, 1, 2])
    outcome = run(problem, algorithm="disbo", cycles=50)
    assert (outcome.status, outcome.stopped_by, outcome.cores) == ("unknown", "cycles", ())
    assert len(outcome.violated) == 1
