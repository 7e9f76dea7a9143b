"""`--solutions` and `--start`, against brute force and known counts."""

from itertools import combinations

import pytest

from mpi_discsp import InputError, Model, load_run, read, solve
from mpi_discsp.agent.core.tuning import Tuning
from tests.support.eavesdropper import overhear, secretive_problems
from tests.support.listing import try_listing, try_replanning
from tests.support.network import run
from tests.support.processes import ROOT


def queens(size):
    model, names = Model(), [f"q{row}" for row in range(size)]
    for name in names:
        model.variable(name, range(size))
    for sign in ("+ 0 *", "+", "-"):
        terms = ", ".join(f"{name} {sign} {row}" for row, name in enumerate(names))
        model.require(f"all_different({terms})")
    return model


@pytest.mark.parametrize("first", range(0, 80, 20))
def test_lists_agree_with_brute_force(first):
    assert sum(map(try_listing, range(first, first + 20))) > 20


@pytest.mark.parametrize("seed", [185, 225, 551, 563, 581])
def test_a_stop_at_an_unread_or_conflicting_token_repeats_no_solution(seed):
    assert try_listing(seed) > 10


def test_small_problems_move_as_little_as_can_be():
    assert [*map(try_replanning, range(60))] == [0] * 60


@pytest.mark.parametrize(
    ("size", "agents", "count"), [(3, 1, 0), (6, 6, 4), (8, 1, 92), (8, 3, 92), (9, 2, 352)]
)
def test_queens(size, agents, count):
    result = solve(queens(size), solutions="all", agents=agents)
    assert (len({tuple(one.values()) for one in result.solutions}), result.all_found) == (
        count,
        True,
    )
    assert len(result.solutions) == count


def test_a_clique_s_colours_are_not_fixed():
    model = Model()
    for x in range(5):
        model.variable(f"v{x}", range(5))
    for x, y in combinations(range(5), 2):
        model.require(f"v{x} != v{y}")
    outcome = run(
        model.problem(),
        solutions="all",
        agents=2,
        breakouts=0,
        tuning=Tuning(first_clique_search=0),
    )
    assert len(outcome.solutions) == 120


def test_a_long_list_is_streamed_to_the_run_file(tmp_path):
    model = Model()
    for name in "abcd":
        model.variable(name, range(7), agent=name)
    result = solve(model, solutions="all", output=tmp_path / "run.h5")
    with load_run(tmp_path / "run.h5") as loaded:
        assert (len({tuple(one.values()) for one in loaded.solutions}), loaded.all_found) == (
            7**4,
            True,
        )
        assert [loaded.solutions[0], loaded.solutions[-1]] == [
            result.solution,
            result.solutions[2400],
        ]


@pytest.mark.parametrize(
    "options", [{"tokens": 2}, {"copies": 2}, {"algorithm": "disbo"}, {"preset": "paper"}]
)
def test_a_list_needs_one_learning_token(options):
    with pytest.raises(InputError, match="--solutions needs one token"):
        solve(queens(4), solutions=2, **options)


def test_listing_names_nothing_private():
    leaks, heard = overhear(secretive_problems(), solutions=20)
    assert not leaks and heard["handle in trail"]


@pytest.mark.parametrize("agents", [1, 3])
def test_a_longer_task_delays_only_what_must_make_way(agents):
    def plan(longer):
        model = Model(horizon=9000)
        for number in range(400):
            model.task(f"t{number}", 3 + 2 * (longer and number == 390))
        for chain in range(2):
            for number in range(chain, 398, 2):
                model.precedence(f"t{number}", f"t{number + 2}")
        return model

    old = {f"t{number}": 100 + 4 * (number // 2) for number in range(400)}
    assert solve(plan(False), start=old, agents=agents).solution == old
    result = solve(plan(True), start=old, agents=agents)
    assert (result.moved, result.solution) == (["t392"], old | {"t392": old["t392"] + 1})


def test_an_old_solution_only_seeds_an_optimisation():
    problem = read(ROOT / "inputs" / "workshop.toml", minimize="makespan")
    best = solve(problem)
    late = {name: value + 3 * (not name.endswith("_mode")) for name, value in best.solution.items()}
    assert solve(problem, start=late).objective == best.objective
