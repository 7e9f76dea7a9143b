"""Random problems under random options and delivery orders, against brute force.

`python -m tests.support.fuzz FIRST COUNT` runs many more seeds than the test suite does.
"""

import faulthandler
import random
import sys

from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.options import CHOICES
from mpi_discsp.model.constraints.global_base import Global
from tests.support.medium_problems import medium_problem
from tests.support.network import ShuffledTransport, assert_right, fingerprint, run
from tests.support.random_problems import random_problem
from tests.support.shifted_problems import far_away


def random_options(seed):
    rng = random.Random(seed)
    names = ("preset", "detection", "minima", "violations", "search", "order")
    return {
        **{name: rng.choice(CHOICES[name]) for name in names},
        "algorithm": rng.choice(["disbobt", "disbobt", "disbt"]),
        "breakouts": rng.choice([0, 1, 3, "auto"]),
        "cycles": rng.choice([None, None, 1, 2, 5]),
        "tokens": rng.choice([1, 1, 1, 2, 3]),
        "ties": rng.choice(CHOICES["ties"]),
        "seed": seed,
    }


def copies_options(seed):
    """Those of a run with several copies."""
    copies = random.Random(f"copies {seed}").choice([2, 3, 4, 5, 17])
    return {"copies": copies, "tokens": 1, "search": "learning"}


def random_tuning(seed):
    """Half of the seeds get the defaults, and the others thresholds that small problems reach."""
    rng = random.Random(f"tuning {seed}")
    low = Tuning(
        first_search_effort=1,
        max_listed_values=rng.choice([0, 2, 1024]),
        restart_unit=1,
        max_activity=2.0,
        min_nogoods=2,
        max_nogoods=4,
        max_log_words=rng.choice([8, 64]),
        max_inbox_words=8,
        first_clique_search=1,
        small_team=rng.choice([0, 16]),
        min_patience=rng.choice([0, 1, 100]),
        thrift=0,
        first_trial_effort=1,
        crowd=rng.choice([1, 2]),
        max_encoded_rows=rng.choice([0, 256]),
        max_listed_pairs=rng.choice([0, 2**18]),
        slice_effort=rng.choice([1, 20]),
        few_precedences=0,
        cycle_patience=1,
        settling_hops=rng.choice([0, 3, 1024]),
        settling_review=rng.choice([2, 1024]),
        idle_errand_price=rng.choice([0, 8]),
        round_effort=rng.choice([1, 100]),
        round_words=rng.choice([8, 2048]),
    )
    return rng.choice([Tuning(), low])


def sample_fingerprints():
    """Those of small problems under random options, and of the starts of harder searches."""
    runs = [(random_problem(s), random_options(s) | {"explain": True}) for s in range(60)]
    runs += [(medium_problem(s), {"max_messages": 150, "breakouts": 0}) for s in range(5)]
    return [
        fingerprint(run(problem, tuning=random_tuning(seed), **options))
        for seed, (problem, options) in enumerate(runs)
    ]


def try_seed(seed, far=False, **fixed):
    problem, options = random_problem(seed), random_options(seed) | fixed
    if far:
        problem = far_away(problem, seed)
        if any(isinstance(constraint, Global) for constraint in problem.constraints):
            options["search"] = "learning"  # The other takes exponential time on hidden variables.
    options["tuning"] = random_tuning(seed)
    transport = ShuffledTransport(seed)
    outcome = run(problem, transport, **options)
    assert_right(problem, outcome)
    assert outcome.messages == transport.messages
    if options["tokens"] == 1:
        assert fingerprint(outcome) == fingerprint(run(problem, **options))
    return outcome.status


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:3])
    fixed = dict(word.split("=") for word in sys.argv[3:])
    statuses = []
    for seed in range(first, first + count):
        faulthandler.dump_traceback_later(60, exit=True)
        try:
            statuses.append(try_seed(seed, **fixed))
            if seed % 3 == 0:
                statuses.append(try_seed(seed, far=True, **fixed))
            if seed % 3 == 1:
                statuses.append(try_seed(seed, **copies_options(seed) | fixed))
        except BaseException:
            print("seed", seed, random_options(seed), random_tuning(seed))
            raise
    print({status: statuses.count(status) for status in set(statuses)})
