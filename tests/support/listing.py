"""Lists the solutions of seeded problems, and replans them, against brute force.

`python -m tests.support.listing FIRST COUNT` runs many more seeds than the test suite does.
"""

import faulthandler
import random
import sys
from dataclasses import replace

import numpy as np

from mpi_discsp.model.limits import NO_VALUE
from mpi_discsp.model.objective.objective import cost_of
from mpi_discsp.runtime.control.ranks import Watch
from tests.support import optima
from tests.support.fuzz import random_tuning
from tests.support.network import ShuffledTransport, fingerprint, run
from tests.support.parts import with_resources
from tests.support.random_problems import random_colouring, random_problem, solutions


def problem_for(seed):
    rng = random.Random(f"listing {seed}")
    if seed % 5 == 0:
        return random_colouring(seed, 7, rng.randint(6, 14), 3, rng.randint(1, 4))
    if seed % 5 == 1:
        return with_resources(rng)
    return (
        optima.problem_with_objective(seed)
        if seed % 5 == 2
        else random_problem(seed, size=rng.randint(2, 5))
    )


def options_for(seed):
    rng = random.Random(seed)
    tuning = random_tuning(seed)._replace(first_clique_search=rng.choice([0, 2, 100]))
    return {"breakouts": rng.choice(["auto", "auto", 0, 2]), "seed": seed, "tuning": tuning}


def wanted(problem):
    found = {tuple(values) for values in solutions(problem)}
    costs = {one: cost_of(problem, np.array(one)) if problem.objective else 0 for one in found}
    least = min(costs.values(), default=0)
    return {one for one in found if costs[one] == least}


def try_listing(seed):
    """Every other seed is stopped again and again. Returns the number of solutions."""
    rng, problem, options = random.Random(seed), problem_for(seed), options_for(seed)
    expected, watch, state, limit = wanted(problem), Watch(), None, 0
    options["solutions"] = most = rng.choice(["all", "all", 1, 3, len(expected) or 1])
    most = len(expected) if most == "all" else most
    while True:
        limit = limit + rng.randint(1, 30 + limit // 4) if seed % 2 else None
        outcome = run(problem, ShuffledTransport(seed), watch, state, max_messages=limit, **options)
        if not (state := outcome.state):
            break
    if outcome.score and expected and not len(outcome.solutions):
        costs = [abs(cost_of(problem, np.array(one))) for one in solutions(problem)]
        assert (
            problem.objective.decimals == 9
            or max(costs) > 10**6
            or outcome.stopped_by == "precision"
        )
        return 0
    listed = [*map(tuple, outcome.solutions[:].tolist())]
    assert len(set(listed)) == len(listed) == min(most, len(expected))
    assert expected.issuperset(listed)
    assert outcome.is_decided and outcome.all_found == (most >= len(expected))
    assert outcome.status == ("satisfiable" if expected else "unsatisfiable")
    assert listed[:1] in ([], [tuple(outcome.values.tolist())])
    if not seed % 2:
        again = run(problem, **options)
        assert fingerprint(again) == fingerprint(outcome)
        assert np.array_equal(again.solutions[:], outcome.solutions[:])
    return len(listed)


def try_replanning(seed):
    """Return how many more variables moved than had to."""
    rng, problem = random.Random(seed), replace(problem_for(seed), objective=None)
    found = np.array([*solutions(problem)])
    if not len(found):
        return 0
    old = found[rng.randrange(len(found))].copy()
    for x in rng.sample(range(problem.size), rng.randint(0, 2)):
        old[x] = rng.choice([NO_VALUE, problem.domain(x).high + 3, *problem.domain(x)])
    outcome = run(replace(problem, start=old), ShuffledTransport(seed), **options_for(seed))
    assert (outcome.status, outcome.stopped_by, outcome.state) == ("satisfiable", "", {})
    assert (found == outcome.values).all(axis=1).any()
    moves = ((np.vstack([outcome.values, found]) != old) & (old != NO_VALUE)).sum(axis=1)
    assert outcome.messages == 0 or not (found == old).all(axis=1).any()
    return moves[0] - moves.min()


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:3])
    for seed in range(first, first + count):
        faulthandler.dump_traceback_later(120, exit=True)
        try:
            try_listing(seed)
            assert try_replanning(seed) == 0
        except BaseException:
            print("seed", seed, options_for(seed))
            raise
    print(f"{count} seeds agree with brute force")
