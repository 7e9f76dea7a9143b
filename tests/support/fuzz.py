"""Random problems under random options and delivery orders, against brute force.

`python -m tests.support.fuzz FIRST COUNT` runs many more seeds than the test suite does.
"""

import faulthandler
import random
import sys

from mpi_discsp.agent.options import CHOICES
from tests.support.network import ShuffledTransport, assert_right, fingerprint, run
from tests.support.random_problems import random_problem


def random_options(seed):
    rng = random.Random(seed)
    names = ("preset", "detection", "minima", "violations", "search", "order")
    return {
        **{name: rng.choice(CHOICES[name]) for name in names},
        "algorithm": rng.choice(["disbobt", "disbobt", "disbt"]),
        "breakouts": rng.choice([0, 1, 3, "auto"]),
        "cycles": rng.choice([None, None, 1, 2, 5]),
        "tokens": rng.choice([1, 1, 1, 2, 3]),
        "seed": seed,
    }


def try_seed(seed, **fixed):
    problem, options = random_problem(seed), random_options(seed) | fixed
    wire = ShuffledTransport(seed)
    outcome = run(problem, wire, **options)
    assert_right(problem, outcome)
    assert outcome.messages == sum(words[1] != words[2] for words in wire.transcript)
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
        except BaseException:
            print("seed", seed, random_options(seed))
            raise
    print({status: statuses.count(status) for status in set(statuses)})
