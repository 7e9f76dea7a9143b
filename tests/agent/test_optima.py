"""Optima, relaxations and bottlenecks, over agents, copies, delivery orders and stops."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from mpi_discsp import Model
from mpi_discsp.agent.core import tags
from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.optimising import OptimisingController
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Op, Var, call
from mpi_discsp.model.objective.building import ObjectiveBuilder
from mpi_discsp.model.objective.objective import Objective
from mpi_discsp.model.objective.terms import Amount
from mpi_discsp.runtime.control.ranks import Watch
from tests.agent.test_privacy import (
    FIRST_NUMBER,
    PRIVATE_VALUE,
    PUBLIC_VALUE,
    any_from,
    readings,
)
from tests.support.medium_problems import medium_problem, peer_optimum
from tests.support.network import ShuffledTransport, run
from tests.support.optima import least_cost, tables, try_in_parts, try_optimising, try_relaxing
from tests.support.random_problems import mycielski


def test_optima_and_bottlenecks_agree_with_brute_force():
    assert set(map(try_optimising, range(80))) == {"satisfiable", "unsatisfiable"}


def test_relaxations_and_firm_constraints_agree_with_brute_force():
    assert sum(map(try_relaxing, [*range(60), 95, 282])) > 10


def test_a_run_in_parts_never_loses_its_best_and_ends_at_the_optimum():
    assert max(map(try_in_parts, [*range(40), 77, 82])) > 5


@pytest.mark.parametrize("copies", [1, 3])
def test_medium_optima_agree_with_another_solver(copies):
    pytest.importorskip("ortools")
    solved = 0
    for seed in range(copies // 2, 24, 2):
        problem, weights = medium_problem(seed), random.Random(seed).choices(range(-2, 6), k=6)
        terms = [Amount(call(Op.MUL, weight, Var(x))) for x, weight in enumerate(weights)]
        outcome = run(replace(problem, objective=Objective(terms=terms)), copies=copies, seed=seed)
        assert outcome.is_decided and outcome.score.value == peer_optimum(problem, weights)
        solved += outcome.score.optimal
    assert solved >= 2


@pytest.mark.parametrize("first_pass", [(1, 1), (9, 4), (2**12, 1)], ids=["beam", "mixed", "exact"])
def test_elimination_proves_the_optimum_without_any_search(first_pass):
    tuning = Tuning(first_pass=first_pass, first_passes=7)
    for seed in range(4):
        problem = tables(seed, 7, 1 + seed)
        outcome = run(problem, ShuffledTransport(seed), tuning=tuning, seed=seed)
        assert (outcome.score.value, outcome.score.optimal) == (least_cost(problem), True)
        assert outcome.conflicts == 0


def secretive_costs(seed):
    """Each of three agents has two public variables, and two private ones with high numbers."""
    rng, builder = random.Random(seed), ProblemBuilder()
    for x in range(6):
        builder.variable(f"x{x}", Domain.between(PUBLIC_VALUE, PUBLIC_VALUE + 2), f"a{x % 3}")
    for x in range(6, FIRST_NUMBER):
        builder.variable(f"x{x}", Domain.between(0, 0), "bystander")
    for x in range(6):
        builder.variable(f"p{x}", Domain.between(PRIVATE_VALUE, PRIVATE_VALUE + 2), f"a{x % 3}")
    costs = ObjectiveBuilder(builder)
    for x in range(6):
        for y in ((x + 1) % 6, FIRST_NUMBER + x):
            rows = np.array([*itertools.product(builder.domain(x), builder.domain(y))])
            costs.table([x, y], rows, rng.choices(range(9), k=9), 0, "")
    return costs.attached(builder.build())


@pytest.mark.parametrize("passes", [0, 7])
def test_no_message_carries_a_private_variable_or_its_value(passes, monkeypatch):
    monkeypatch.setattr("mpi_discsp.agent.optimising._QUICK_PASS", 2 * FIRST_NUMBER)
    transport = ShuffledTransport(passes)
    tuning = Tuning(first_pass=(3, 1), max_passes=passes)
    assert run(secretive_costs(passes), transport, tuning=tuning).score.optimal
    assert (tags.ELIMINATION if passes else tags.TOKEN) in {m.tag for m in transport.transcript}
    numbers = readings(transport)
    assert any_from(numbers, PUBLIC_VALUE, 3)
    assert not any_from(numbers, PRIVATE_VALUE - 2, 7) and not any_from(numbers, FIRST_NUMBER, 6)


def test_costs_add_up_a_tree_so_that_agents_talk_only_to_their_neighbours_in_breakout():
    model = Model()
    for agent in range(6):
        model.variable(f"x{agent}", range(5), agent=f"a{agent}")
        model.variable(f"p{agent}", range(5), agent=f"a{agent}")
        model.require(f"p{agent} + x{agent} >= 3")
        if agent:
            model.require(f"x{agent} != x{agent - 1}")
    model.minimize(" + ".join(f"2 * p{agent} + x{agent}" for agent in range(6)))
    transport = ShuffledTransport(0)
    assert run(model.problem(), transport).score.value == 21
    talks = {abs(m.sender - m.receiver) for m in transport.transcript if m.tag == tags.VALUES}
    assert talks == {1}


def test_whole_costs_too_wide_for_the_kernels_still_get_their_exact_optimum():
    model = Model()
    for name in "abc":
        model.variable(name, range(1000), agent=name)
    model.require("a + b + c >= 1500")
    model.minimize(f"{10**12 + 1} * (a > 0) + 3 * b + 7 * c")
    score = run(model.problem()).score
    assert (score.value, score.optimal, score.tolerance) == (3 * 999 + 7 * 501, True, 0)


def test_values_only_improve_and_bounds_never_pass_the_optimum():
    scores = []
    outcome = run(
        tables(0, 30, 4), watch=Watch(score=scores.append), tuning=Tuning(first_pass=(3, 1))
    )
    values = [score.value for score in scores if score.value is not None]
    assert len(set(values)) > 1 and values == sorted(values, reverse=True)
    assert max(score.bound for score in scores if score.bound) <= outcome.score.value <= values[-1]
    assert outcome.score_trace[-1, 1:].tolist() == [outcome.score.value] * 2


def test_breakout_never_goes_on_from_values_that_changed_behind_its_back(monkeypatch):
    """A pass that finds nothing better overwrites them too, which breakout's caches would miss."""
    left, fruitless = {}, []

    class Watched(OptimisingController):
        def breakout_ended(self):
            left[self] = self.context.assignment.tolist()
            super().breakout_ended()

        def _on_pass_ended(self, steps, messages, level, floor):
            fruitless.append(level == self.incumbent.level > floor)
            super()._on_pass_ended(steps, messages, level, floor)

        def enter_breakout(self):
            values = self.context.assignment.tolist()
            assert self.breakout.has_new_values or values == left.get(self, values)
            super().enter_breakout()

    monkeypatch.setattr("mpi_discsp.agent.optimising.OptimisingController", Watched)
    tuning = Tuning(first_pass=(1, 1), first_passes=0, first_search_effort=2**10, max_passes=3)
    for seed in range(6):
        assert run(tables(seed, 12, 1 + seed % 2), tuning=tuning, seed=seed).score.optimal
    assert any(fruitless)


def test_colours_are_not_interchangeable_once_one_variable_is_the_goal():
    tuning = Tuning(first_clique_search=0, max_passes=0)
    for goal in range(11):
        problem = replace(mycielski(2, 4, 2), objective=Objective(terms=[Amount(Var(goal))]))
        assert run(problem, tuning=tuning, algorithm="disbt").score.value == 0


def test_a_core_blames_the_horizon_itself_and_not_the_makespan_that_is_bound_by_it():
    model = Model(horizon=5)
    model.task("a", [1, 4])
    model.release("a", 2)
    model.require("a_mode == 1")
    model.minimize("makespan")
    for seed in range(4):
        (core,) = run(model.problem(), explain=seed > 1, seed=seed).cores
        assert core.constraints.tolist() == [0, 1, 2]


def test_a_bottleneck_ignores_what_is_better_only_within_the_tolerance():
    model = Model()
    for name in "abc":
        model.variable(name, range(2))
    model.require("a + b >= 1", name="one of them")
    model.require("c == 0", weight=1000 / 3)
    model.require("a == 0", weight=1 / 3 + 2e-9)
    model.require("b == 0", weight=1 / 3)
    for seed in range(4):
        outcome = run(model.problem(), explain=True, seed=seed, tuning=Tuning(max_passes=0))
        assert outcome.score.optimal and outcome.cores[0].constraints.tolist() == [0]
