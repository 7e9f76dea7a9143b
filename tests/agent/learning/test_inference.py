"""Every inference and every nogood is implied, by brute force, for every constraint kind."""

import itertools
import random

import numpy as np
import pytest

from mpi_discsp.agent.core.codes import LOW, WORD
from mpi_discsp.agent.core.network import Network
from mpi_discsp.agent.learning import layout
from mpi_discsp.agent.learning.catalog import Handles
from mpi_discsp.agent.learning.replica import Replica
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import (
    AllDifferent,
    Cumulative,
    Difference,
    Disjunction,
    Linear,
    Predicate,
)
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Op, Var, call
from mpi_discsp.model.view import Share, View
from tests.support.random_problems import KINDS, constraint_with_variables, random_domain, solutions

ENDLESS = 2**40
WIDE = Domain.union([(0, 2), (5000, 7000)])  # too many values for a Boolean each


def replica_of(problem):
    network = Network(View(0, Share.whole(problem)))
    lows = np.array([problem.domain(x).low for x in range(problem.size)], np.int32)
    replica = Replica(network, Handles(), lows)
    replica.logging = False
    replica.brancher.seed(np.zeros(problem.size))
    return replica


def small_problem(seed, kind, constraints):
    rng, builder = random.Random(seed), ProblemBuilder()
    for index in range(4):
        domain = Domain.between(0, 1) if kind == "clause" else random_domain(rng)
        builder.variable(f"x{index}", domain, "a")
    for _ in range(constraints):
        builder.add(
            constraint_with_variables(rng, builder, kind or rng.choice(KINDS), [0, 1, 2, 3])
        )
    return builder.build()


def truth(replica, literal, values):
    """Under an assignment; None for a Boolean of the encoding's own."""
    variable, sign = (literal & LOW) >> 1, -1 if literal & 1 else 1
    role, x = (replica.catalog.get(variable, field) for field in (layout.ROLE, layout.PARENT))
    if role == layout.AUXILIARY:
        return None
    value = values[x]
    if role == layout.EQUALITY:
        value = int(value == replica.catalog.get(variable, layout.VALUE))
    return sign * value >= literal >> 32


def premises(replica, start, stop, lift=0):
    trail = replica.trail
    for antecedent in trail.reasons.to_array()[start:stop].tolist():
        slack = ((antecedent & LOW) >> 1) + lift * (antecedent & 1)
        yield trail.field(antecedent >> 32, layout.LITERAL) - slack * WORD


def inferences(replica, conflicted):
    """Each as literals that cannot all be true, in its plain and in a lifted form."""
    trail = replica.trail
    for position, lift in itertools.product(range(trail.size), (0, 1)):
        if trail.field(position, layout.ORIGIN) not in (layout.DECISION, layout.SETTLED_DECISION):
            span = (trail.field(position, field) for field in (layout.START, layout.STOP))
            conclusion = trail.field(position, layout.LITERAL) - lift * WORD
            yield frozenset([*premises(replica, *span, lift), trail.negation(conclusion)])
    if conflicted:
        yield frozenset(premises(replica, trail.pending, trail.reasons.size))


def assert_implied(replica, nogoods, found):
    """Every solution has values for the encoding's Booleans under which no nogood is all true."""
    for values in found:
        left = []
        for nogood in nogoods:
            truths = {literal: truth(replica, literal, values) for literal in nogood}
            if False not in truths.values():
                left.append([literal for literal, known in truths.items() if known is None])
        assert can_avoid(replica.trail, left), values


def can_avoid(trail, nogoods):
    if not nogoods:
        return True
    for literal in min(nogoods, key=len):
        opposite = trail.negation(literal)
        rest = [[x for x in nogood if x != opposite] for nogood in nogoods if literal not in nogood]
        if can_avoid(trail, rest):
            return True
    return False


def random_decision(rng, replica, problem):
    options = []
    for x in range(problem.size):
        for value in rng.sample(list(problem.domain(x)), min(3, len(problem.domain(x)))):
            if replica.catalog.uses_bounds(x):
                options += [value * WORD + 2 * x + 2, -value * WORD + 2 * x + 3]
            else:
                options.append(replica.catalog.equality(x, list(problem.domain(x)).index(value)))
    trail = replica.trail
    options = [x for x in options if not trail.is_true(x) and not trail.is_false(x)]
    return rng.choice(options) if options and rng.random() < 0.8 else replica.brancher.choose()


def search(problem, seed):
    """Returns the replica, all that it inferred and learned, and its solution if any."""
    rng, replica, nogoods = random.Random(seed), replica_of(problem), set()
    while True:
        consistent = replica.engine.propagate(ENDLESS)
        nogoods.update(inferences(replica, not consistent))
        if consistent and replica.brancher.choose() == -1:
            return replica, nogoods, [replica.brancher.value(x) for x in range(problem.size)]
        if consistent:
            replica.trail.append(random_decision(rng, replica, problem), layout.DECISION)
        elif replica.learn():
            nogoods.add(frozenset(replica.analysis.nogood.to_array().tolist()))
        else:
            return replica, nogoods, None


def assert_sound(problem, seed):
    found = list(solutions(problem))
    replica, nogoods, solution = search(problem, seed)
    assert solution in found if found else solution is None
    assert_implied(replica, nogoods, found)
    return len(nogoods) if found else 0


@pytest.mark.parametrize("kind", KINDS)
def test_each_explanation_follows_from_its_constraint(kind):
    assert sum(assert_sound(small_problem(seed, kind, 1), seed) for seed in range(120)) > 50


@pytest.mark.parametrize("kind", [*KINDS, None])
def test_each_nogood_follows_from_the_problem(kind):
    assert sum(assert_sound(small_problem(seed, kind, 3), seed) for seed in range(60)) > 20


def tasks(count, horizon):
    builder = ProblemBuilder()
    return builder, [
        builder.variable(f"t{i}", Domain.between(0, horizon), "a") for i in range(count)
    ]


@pytest.mark.parametrize("seed", range(40))
def test_a_tight_schedule_is_explained_soundly(seed):
    rng, (builder, starts) = random.Random(seed), tasks(5, 4)
    durations, demands = ([rng.randint(1, most) for _ in starts] for most in (4, 2))
    builder.add(Cumulative(tuple(starts), tuple(durations), tuple(demands), rng.randint(2, 4)))
    builder.add(Difference(*rng.sample(starts, 2), 1))
    builder.add(Disjunction(*rng.sample(starts, 2), 2, 1))
    assert_sound(builder.build(), seed)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "clause"])
def test_wide_domains_get_the_same_verdicts(kind):
    for seed in range(40):
        rng, narrow, wide = random.Random(seed), ProblemBuilder(), ProblemBuilder()
        for x in range(4):
            narrow.variable(f"x{x}", Domain.between(0, 2), "a")
            wide.add(Linear((wide.variable(f"x{x}", WIDE, "a"),), (1,), Op.LE, 2))
        for _ in range(3):
            constraint = constraint_with_variables(rng, narrow, kind, [0, 1, 2, 3])
            if "POW" not in repr(constraint) and "MUL" not in repr(constraint):
                narrow.add(constraint)
                wide.add(constraint)
        found = list(solutions(narrow.build()))
        replica, nogoods, solution = search(wide.build(), seed)
        assert solution in found if found else solution is None
        assert_implied(replica, nogoods, found)


def test_a_short_task_jumps_a_long_one_in_one_step():
    builder = ProblemBuilder()
    long = builder.variable("long", Domain.between(0, 0), "a")
    short = builder.variable("short", Domain.between(0, 2_000_000), "a")
    builder.add(Cumulative((long, short), (1_000_000, 1), (1, 1), 1))
    replica = replica_of(builder.build())
    assert replica.engine.propagate(ENDLESS)
    assert replica.brancher.value(short) == 1_000_000
    assert replica.trail.size == 1


@pytest.mark.parametrize(
    "constraint",
    [AllDifferent(tuple(range(12))), Cumulative(tuple(range(12)), (2,) * 12, (1,) * 12, 2)],
)
def test_counting_needs_no_decision(constraint):
    builder, _ = tasks(12, 9)
    builder.add(constraint)
    assert not replica_of(builder.build()).engine.propagate(ENDLESS)


def test_a_dense_expression_on_two_wide_domains_is_not_tabulated():
    builder, (x, y) = tasks(2, 700)
    builder.add(Predicate(call(Op.GE, call(Op.MUL, Var(x), Var(y)), 100_000)))
    replica, _, solution = search(builder.build(), 0)
    assert solution[0] * solution[1] >= 100_000
    assert replica.engine.clauses.count == 0
