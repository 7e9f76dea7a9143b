"""The chair's proposals for a smaller core, against brute force."""

import itertools
import random

from mpi_discsp.agent.cores.hitting_sets import hitting_set
from mpi_discsp.model.weights import meets_weight_sum_condition


def result_of(search):
    while True:
        try:
            next(search)
        except StopIteration as end:
            return end.value


def test_a_set_is_found_just_if_one_hits_all_and_meets_the_weight_sum_condition():
    pruned = found = 0
    for seed in range(400):
        rng = random.Random(seed)
        weights = {name: rng.randint(1, 6) for name in range(-4, 4)}
        corrections = [
            rng.sample(list(weights), rng.randint(1, 4)) for _ in range(rng.randint(0, 7))
        ]
        breakouts, most = rng.randint(0, 14), rng.randint(1, 4)
        sets = (s for size in range(most + 1) for s in itertools.combinations(weights, size))
        hitting = [set(s) for s in sets if all(set(s) & set(some) for some in corrections)]
        heavy = [
            s for s in hitting if meets_weight_sum_condition([weights[c] for c in s], breakouts)
        ]
        proposed = result_of(hitting_set(corrections, weights, breakouts, most))
        assert not heavy if proposed is None else set(proposed) in heavy, seed
        pruned, found = pruned + bool(hitting and not heavy), found + bool(heavy)
    assert min(pruned, found) > 40


def test_a_long_search_pauses():
    pairs = list(itertools.combinations(range(120), 2))
    assert next(hitting_set(pairs, dict.fromkeys(range(120), 1), 0, 100)) == 0
