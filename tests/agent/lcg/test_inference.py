"""Every inference and every nogood is implied, by brute force, for every constraint kind."""

import itertools
import random

import pytest

from mpi_discsp.agent.core.codes import ENDLESS
from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.lcg import literals as lit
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
from tests.support.lcg import small_problem, solver_of, values_of
from tests.support.random_problems import PRIMITIVE_KINDS, constraint_with_variables, solutions

WIDE = Domain.union([(0, 2), (5000, 7000)])  # too many values for a Boolean each


def truth(solver, literal, values):
    """Return a literal's truth under an assignment, or None for a Boolean of the encoding's own."""
    role, x, ordinal = solver.variables.describe(lit.variable(literal))
    if role == lit.AUXILIARY:
        return None
    value = values[x]
    if role == lit.EQUALITY:
        value = int(value == solver.network.domains.value_at(x, ordinal))
    return (-value if lit.is_negated(lit.view(literal)) else value) >= lit.bound(literal)


def inferences(trail, conflicted):
    """Yield each as literals that cannot all be true, in its plain and in a lifted form."""
    for position, lift in itertools.product(range(trail.size), (0, 1)):
        if not trail.is_decision(trail.origin_at(position)):
            literal = trail.literal_at(position)
            conclusion = lit.at_least(lit.view(literal), lit.bound(literal) - lift)
            yield frozenset([*trail.reason_at(position, lift), lit.negation(conclusion)])
    if conflicted:
        yield frozenset(trail.reason_at(trail.size, 0))


def assert_implied(solver, nogoods, found):
    """Every solution has values for the encoding's Booleans under which no nogood is all true."""
    for values in found:
        left = []
        for nogood in nogoods:
            truths = {literal: truth(solver, literal, values) for literal in nogood}
            if False not in truths.values():
                left.append([literal for literal, known in truths.items() if known is None])
        assert can_avoid(left), values


def can_avoid(nogoods):
    if not nogoods:
        return True
    for literal in min(nogoods, key=len):
        opposite = lit.negation(literal)
        rest = [[x for x in nogood if x != opposite] for nogood in nogoods if literal not in nogood]
        if can_avoid(rest):
            return True
    return False


def random_decision(rng, solver, problem):
    options = []
    for x in range(problem.size):
        for value in rng.sample(list(problem.domain(x)), min(3, len(problem.domain(x)))):
            view = lit.integer_view(x)
            if solver.variables.uses_bounds(x):
                options += [lit.at_least(view, value), lit.at_least(lit.opposite(view), -value)]
            else:
                options.append(solver.variables.equality(x, list(problem.domain(x)).index(value)))
    options = [literal for literal in options if solver.trail.truth(literal) is None]
    return rng.choice(options) if options and rng.random() < 0.8 else solver.vsids.choose()


def search(problem, seed, tuning=None):
    """Return the solver, all that it inferred and learned, and its solution if any."""
    rng, solver, nogoods = random.Random(seed), solver_of(problem, tuning=tuning), set()
    while True:
        consistent = solver.propagation.run(ENDLESS)
        nogoods.update(inferences(solver.trail, not consistent))
        if consistent and solver.vsids.choose() == lit.NO_LITERAL:
            return solver, nogoods, values_of(solver)
        if consistent:
            solver.decide(random_decision(rng, solver, problem), lit.DECISION)
        elif solver.analyse_conflict():
            nogoods.add(frozenset(solver.analysis.nogood.to_array().tolist()))
            solver.learn()
        else:
            return solver, nogoods, None


def assert_sound(problem, seed, tuning=None):
    found = list(solutions(problem))
    solver, nogoods, solution = search(problem, seed, tuning)
    assert solution in found if found else solution is None
    assert_implied(solver, nogoods, found)
    return len(nogoods) if found else 0


@pytest.mark.parametrize("kind", PRIMITIVE_KINDS)
def test_each_explanation_follows_from_its_constraint(kind):
    assert sum(assert_sound(small_problem(seed, kind, 1), seed) for seed in range(120)) > 50


@pytest.mark.parametrize("kind", [*PRIMITIVE_KINDS, None])
def test_each_nogood_follows_from_the_problem(kind):
    assert sum(assert_sound(small_problem(seed, kind, 3), seed) for seed in range(60)) > 20


@pytest.mark.parametrize("max_listed_values", [0, 2, 1024])
@pytest.mark.parametrize("constraints", [1, 3])
def test_the_propagator_of_large_tables_is_sound(constraints, max_listed_values):
    tuning = Tuning(max_encoded_rows=0, max_listed_values=max_listed_values)
    problems = (small_problem(seed, "table", constraints) for seed in range(120))
    assert sum(assert_sound(problem, seed, tuning) for seed, problem in enumerate(problems)) > 50


@pytest.mark.parametrize("tuning", [Tuning(), Tuning(max_listed_pairs=0)], ids=["listed", "wide"])
def test_hall_sets_are_explained_soundly(tuning):
    for seed in range(40):
        rng, builder = random.Random(seed), ProblemBuilder()
        for x in range(6):
            builder.variable(
                f"x{x}", Domain.of(rng.sample(range(0, 21, 3), rng.randint(2, 4))), "a"
            )
        builder.add(AllDifferent(tuple(range(6))))
        assert_sound(builder.build(), seed, tuning)


@pytest.mark.parametrize("spread", [1, 5000], ids=["listed", "wide"])
def test_a_hall_set_over_scattered_values_needs_no_decision(spread):
    builder, periods = ProblemBuilder(), Domain.of(spread * n * n for n in range(20))
    scope = [builder.variable(f"lab{i}", periods, "a") for i in range(21)]
    scope += [builder.variable(f"x{i}", Domain.between(0, 400 * spread), "a") for i in range(4)]
    builder.add(AllDifferent(tuple(scope)))
    assert not solver_of(builder.build()).propagation.run(ENDLESS)


def test_a_remainder_moves_the_bounds_of_a_wide_domain():
    builder = ProblemBuilder()
    time = builder.variable("time", Domain.between(61, 999_999_999), "a")
    builder.add(Predicate(call(Op.EQ, call(Op.FLOOR_MOD, Var(time), 60), 0)))
    solver = solver_of(builder.build())
    assert solver.propagation.run(ENDLESS)
    bounds = [lit.bound(solver.trail.literal_at(position)) for position in range(solver.trail.size)]
    assert bounds == [120, -999_999_960]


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


@pytest.mark.parametrize("kind", [kind for kind in PRIMITIVE_KINDS if kind != "clause"])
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
        solver, nogoods, solution = search(wide.build(), seed)
        assert solution in found if found else solution is None
        assert_implied(solver, nogoods, found)


def test_a_short_task_jumps_a_long_one_in_one_step():
    builder = ProblemBuilder()
    long = builder.variable("long", Domain.between(0, 0), "a")
    short = builder.variable("short", Domain.between(0, 2_000_000), "a")
    builder.add(Cumulative((long, short), (1_000_000, 1), (1, 1), 1))
    solver = solver_of(builder.build())
    assert solver.propagation.run(ENDLESS)
    assert solver.variables.value(short) == 1_000_000
    assert solver.trail.size == 1


@pytest.mark.parametrize(
    "constraint",
    [AllDifferent(tuple(range(12))), Cumulative(tuple(range(12)), (2,) * 12, (1,) * 12, 2)],
)
def test_counting_needs_no_decision(constraint):
    builder, _ = tasks(12, 9)
    builder.add(constraint)
    assert not solver_of(builder.build()).propagation.run(ENDLESS)


def test_a_dense_expression_on_two_wide_domains_is_not_tabulated():
    builder, (x, y) = tasks(2, 700)
    builder.add(Predicate(call(Op.GE, call(Op.MUL, Var(x), Var(y)), 100_000)))
    solver, _, solution = search(builder.build(), 0)
    assert solution[0] * solution[1] >= 100_000
    assert solver.clauses.count == 0
