"""The paper's sections "Properties of the Breakout Algorithm" and "DisBO"."""

import itertools
from collections import Counter
from dataclasses import replace

import pytest

from mpi_discsp import Model
from mpi_discsp.agent.core import tags
from mpi_discsp.agent.options import Options
from mpi_discsp.experiments.generators import Krfp
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.partition.owners import with_owners
from mpi_discsp.model.subproblem import subproblem
from mpi_discsp.runtime.mpi.communicator import Communicator
from mpi_discsp.runtime.solving import SolverRun
from tests.support.agent_graphs import (
    CONNECTED,
    colouring,
    colouring_over,
    neighbours_of,
    one_team_problems,
    pair,
)
from tests.support.lowering import flat_problem
from tests.support.network import ShuffledTransport, run
from tests.support.plain_algorithms import PlainBreakout
from tests.support.random_problems import is_solvable, random_problem

shapes = pytest.mark.parametrize("shape", CONNECTED)


def disbo(problem, seed, **options):
    options = {"algorithm": "disbo", "preset": "paper", "seed": seed} | options
    return run(problem, ShuffledTransport(seed), **options)


def raised_by_step(outcome):
    rows = zip(outcome.increments["step"], outcome.increments["constraint"], strict=True)
    return [[c for _, c in step] for _, step in itertools.groupby(rows, lambda row: row[0])]


def assert_equals_plain_disbo(problem, seed, cycles, violations="unit", minima="real"):
    outcome = disbo(
        problem, seed, cycles=cycles, violations=violations, minima=minima, ties="first"
    )
    plain = PlainBreakout.from_step_0(problem, seed, violations == "graded")
    trace = []
    while len(trace) < cycles and (not trace or plain.violated()):
        plain.cycle(minima == "quasi")
        trace.append((len(plain.violated()), plain.moves))
    columns = outcome.cycle_trace
    assert list(zip(columns["violations"], columns["moves"], strict=True)) == trace, seed
    assert raised_by_step(outcome) == plain.steps, seed
    assert outcome.weights.tolist() == plain.weights, seed
    if not plain.violated():
        assert outcome.values.tolist() == plain.values, seed


def test_with_one_agent_disbo_is_algorithm_1():
    steps = 0
    for seed in range(80):
        problem = flat_problem(random_problem(seed))
        if all(constraint.scope for constraint in problem.constraints):
            problem = with_owners(replace(problem, owner=None), 1, "blocks")
            outcome, plain = (
                disbo(problem, seed, breakouts=8),
                PlainBreakout.from_step_0(problem, seed),
            )
            plain.algorithm_1(8)
            assert raised_by_step(outcome) == plain.steps, seed
            assert (outcome.cycle_trace["moves"][-1], outcome.messages) == (plain.moves, 0), seed
            steps += len(plain.steps)
    assert steps > 100


@pytest.mark.parametrize("violations", ["unit", "graded"])
def test_steps_1_to_5_for_every_kind(violations):
    for seed, problem in one_team_problems(70):
        assert_equals_plain_disbo(problem, seed, 12, violations)


@shapes
@pytest.mark.parametrize("minima", ["real", "quasi"])
def test_steps_1_to_5_over_every_agent_graph(shape, minima):
    for seed in range(4):
        assert_equals_plain_disbo(
            colouring_over(shape, seed, 6, 2 + seed % 2), seed, 25, minima=minima
        )


@pytest.mark.parametrize("violations", ["unit", "graded"])
def test_with_random_ties_a_winner_takes_one_of_its_best_values(violations):
    differences = 0
    shape = {"tasks": 6, "agents": 3, "connectivity": 3, "horizon": 12}
    schedules = [(seed, flat_problem(Krfp(**shape).generate(seed))) for seed in range(20)]
    for seed, problem in [*one_team_problems(30), *schedules]:
        plain = PlainBreakout.from_step_0(problem, seed, violations == "graded")
        first = replace(plain, values=list(plain.values), steps=[])
        for cycles in range(1, 5):
            values, weights = final_state(problem, seed=seed, cycles=cycles, violations=violations)
            if cycles == 1 or plain.violated():
                plain.cycle(drawn=values)
                first.cycle()
            assert (values, weights) == (plain.values, plain.weights), seed
        differences += plain.values != first.values
    assert differences > 10


def first_moves(domain, rule, is_public, pairs, **options):
    """Count the values that x moves to, over many pairs of an x and a y that is 0."""
    model = Model()
    for number in range(pairs):
        x = model.variable(f"x{number}", domain, agent="a")
        y = model.variable(f"y{number}", [0], agent="b" if is_public else "a")
        model.require(rule.format(x=x, y=y))
    problem = model.problem()
    before, after = (disbo(problem, 0, cycles=cycles, **options).values for cycles in (0, 1))
    return Counter(after[after != before].tolist())


@pytest.mark.parametrize("violations", ["unit", "graded"])
@pytest.mark.parametrize("far", [20, 10**6], ids=["narrow", "wide"])
def test_the_best_values_of_a_public_variable_are_drawn_evenly(far, violations):
    domain = [-9, -8, -3, *range(1, 11), far]
    moves = first_moves(domain, "{x} <= {y}", True, 3000, violations=violations)
    assert set(moves) == {-9, -8, -3}
    assert max(moves.values()) < 1.2 * min(moves.values())


def test_ties_are_drawn_where_an_expression_has_too_many_pieces_to_list():
    moves = first_moves(range(10**5), "({x} * {x} + {y}) % 7919 == 0", True, 100)
    assert set(moves) <= set(range(0, 10**5, 7919)) and len(moves) > 10


def test_a_private_variable_takes_the_first_best_value_as_does_any_with_ties_first():
    assert set(first_moves(range(-5, 20), "{x} <= {y}", False, 20)) == {-5}
    assert set(first_moves(range(-5, 20), "{x} <= {y}", True, 20, ties="first")) == {-5}


def test_random_ties_solve_more_sparse_schedules():
    problems = [Krfp(connectivity=4).generate(seed) for seed in range(30)]
    options = {"algorithm": "disbo", "preset": "paper", "max_messages": 25_000}
    solved = {
        ties: sum(run(p, ties=ties, **options).status == "satisfiable" for p in problems)
        for ties in ("random", "first")
    }
    assert solved["random"] >= 24 > 18 >= solved["first"]


def test_step_0_draws_every_value_and_depends_on_the_seed_only():
    builder = ProblemBuilder()
    for x in range(200):
        builder.variable(f"x{x}", Domain.of([-5, 0, 1, 900]))

    def first(seed, agents):
        return run(builder.build(), algorithm="disbo", cycles=0, seed=seed, agents=agents).values

    assert set(first(1, 1)) == {-5, 0, 1, 900}
    assert first(1, 1).tolist() == first(1, 4).tolist() != first(2, 1).tolist()


@pytest.mark.parametrize(
    ("edges", "owners", "movers"),
    [
        pytest.param([(0, 1), (1, 2)], [0, 2, 1], [1], id="the greatest gain wins"),
        pytest.param([(0, 1)], [1, 0], [1], id="a tie goes to the smaller agent"),
        pytest.param(
            [(0, 1), (1, 2), (2, 3)], [1, 0, 0, 1], [1], id="then to the smaller variable"
        ),
        pytest.param([(0, 1), (2, 3)], [0, 1, 0, 1], [0, 2], id="all winners move at once"),
    ],
)
def test_step_3_winners(edges, owners, movers):
    problem = colouring(edges, 2, owners)
    seed = next(s for s in itertools.count() if not disbo(problem, s, cycles=0).values.any())
    assert disbo(problem, seed, cycles=1).values.nonzero()[0].tolist() == movers


def final_state(problem, **options):
    """The values and the weights at the end of breakout, on which all who see them must agree."""
    job = SolverRun(problem, Options(algorithm="disbo", preset="paper", **options), Communicator())
    job.finish()
    values, weights = {}, {}
    for controller in job._rank.controllers:
        share, table = controller.views.flat.share, controller.breakout.table
        for x, value in zip(share.variable_ids, table.assignment.tolist(), strict=True):
            assert values.setdefault(x, value) == value
        for c, weight in zip(share.constraint_ids, table.weights.tolist(), strict=True):
            assert weights.setdefault(c, weight) == weight
    return ([found[key] for key in sorted(found)] for found in (values, weights))


@shapes
@pytest.mark.parametrize("detection", ["flood", "piggyback"])
def test_weights_rise_only_in_real_minima(shape, detection):
    """A run that stops at a breakout step still has the values of that step."""
    problem = colouring_over(shape, 0)
    plain = PlainBreakout(problem, [])
    for breakouts in range(1, 8):
        plain.values, weights = final_state(problem, breakouts=breakouts, detection=detection)
        assert not any(plain.proposal(x)[0] for x in plain.variables)
        plain.raise_weights(plain.violated())
        assert weights == plain.weights


@shapes
@pytest.mark.parametrize("detection", ["flood", "piggyback", "tree", "broadcast"])
def test_owners_agree_on_the_weights_in_quasi_minima(shape, detection):
    problem = colouring_over(shape, 1, 7)
    _, weights = final_state(problem, cycles=30, minima="quasi", detection=detection)
    assert max(weights) > 1


def test_in_a_quasi_minimum_weights_rise_while_far_agents_still_move():
    def rises_while_moving(minima):
        trace = disbo(colouring_over("chain", 0, 8), 0, cycles=40, minima=minima).cycle_trace
        moved, rose = (column[1:] > column[:-1] for column in (trace["moves"], trace["breakouts"]))
        assert rose.any()
        return (moved & rose).any()

    assert rises_while_moving("quasi") and not rises_while_moving("real")


@pytest.mark.parametrize("preset", ["paper", "fast"])
def test_lemma_1(preset):
    unsolvable = 0
    for seed, problem in one_team_problems(40, size=4):
        outcome = disbo(problem, seed, breakouts=15, preset=preset)
        for variables in (v for k in range(1, 5) for v in itertools.combinations(range(4), k)):
            inside = [i for i, c in enumerate(problem.constraints) if {*c.scope} <= {*variables}]
            if not is_solvable(subproblem(problem, variables, inside)):
                assert outcome.breakouts == 15
                assert outcome.weights[inside].sum() >= 15 + len(inside), seed
                unsolvable += 1
    assert unsolvable > 20


@shapes
@pytest.mark.parametrize("detection", ["flood", "piggyback", "tree"])
def test_breakout_talks_to_neighbours_only(shape, detection):
    problem, transport = colouring_over(shape, 0), ShuffledTransport(0)
    run(problem, transport, algorithm="disbo", cycles=20, detection=detection)
    neighbours = {(a, b) for a, near in neighbours_of(problem).items() for b in near}
    assert {pair(message) for message in transport.transcript} == neighbours
    assert all(message.tag < tags.TOKEN for message in transport.transcript)
