"""The solver by itself, with no agent: assumptions, a bound to tighten, and enumeration."""

import random

import pytest

from mpi_discsp.agent.core.arrays import Vec
from mpi_discsp.agent.core.codes import ENDLESS, REFUTED, SOLVED, SPENT
from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.nogoods import NogoodStore
from mpi_discsp.agent.lcg.trail import Trail
from mpi_discsp.model.subproblem import subproblem
from tests.support.lcg import FIRST_ORIGIN, small_problem, solver_of, values_of
from tests.support.random_problems import is_solvable, random_colouring, solutions

EXTRA = 1000  # This is the origin of whatever a test requires.


def at_least(x, bound):
    return lit.at_least(lit.integer_view(x), bound)


def at_most(x, bound):
    return lit.negation(at_least(x, bound + 1))


def holds(literal, values):
    value = values[lit.variable(literal) - 1]
    return (-value if lit.is_negated(lit.view(literal)) else value) >= lit.bound(literal)


def solvers(count):
    for seed in range(count):
        problem = small_problem(seed, None, 2)
        yield random.Random(seed), problem, solver_of(problem, bounded=range(problem.size))


def test_one_solver_answers_under_many_assumptions():
    shortened = 0
    for rng, problem, solver in solvers(150):
        found = list(solutions(problem))
        for _ in range(6 if found else 0):
            sides = rng.choices([at_least, at_most], k=4)
            assumptions = [side(rng.randrange(4), rng.randint(-1, 3)) for side in sides]
            possible = [values for values in found if all(holds(a, values) for a in assumptions)]
            assert solver.solve(assumptions, ENDLESS) == (SOLVED if possible else REFUTED)
            if possible:
                assert values_of(solver) in possible
            else:
                failed = solver.failed_assumptions
                assert failed and set(failed) <= set(assumptions)
                assert not any(all(holds(a, values) for a in failed) for values in found)
                shortened += 1 < len(failed) < len(set(assumptions))
    assert shortened > 10


def test_tightening_a_bound_ends_at_the_optimum():
    for _, problem, solver in solvers(150):
        best = None
        while solver.solve([], ENDLESS) == SOLVED:
            best = values_of(solver)[0]
            solver.require([at_least(0, best + 1)], EXTRA)
        assert best == max((values[0] for values in solutions(problem)), default=None)


def test_ruling_out_each_solution_finds_them_all():
    for _, problem, solver in solvers(100):
        found = []
        while solver.solve([], ENDLESS) == SOLVED:
            found.append(values := values_of(solver))
            above = [at_least(x, value + 1) for x, value in enumerate(values)]
            solver.require([*above, *(at_most(x, v - 1) for x, v in enumerate(values))], EXTRA)
        assert sorted(found) == sorted(solutions(problem))


@pytest.mark.parametrize("seed", range(5))
def test_a_search_in_instalments_ends_with_a_core(seed):
    problem, instalments = random_colouring(seed, 14, 60, 4, 1), 1
    solver = solver_of(problem)
    while (result := solver.solve([], 3)) == SPENT:
        instalments += 1
    assert (result, solver.failed_assumptions) == (REFUTED, []) and instalments > 1
    blamed = solver.core.origins.to_array() - FIRST_ORIGIN
    assert len(blamed) < 60 and not is_solvable(subproblem(problem, range(14), blamed))


def test_the_store_of_nogoods_is_bounded():
    trail, clause = Trail(), Vec()
    literals = [lit.boolean(trail.add_variable(0, 1)) for _ in range(3)]
    nogoods, most = NogoodStore(trail, Tuning(min_nogoods=100, max_nogoods=500)), 0
    for serial in range(10_000):
        clause.load(literals)
        nogoods.add(clause, serial, 3)
        most = max(most, nogoods.clauses.count)
    assert most == 500
