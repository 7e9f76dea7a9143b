"""A horizon that we choose rules out no plan, or else the answer says that it may."""

import random

import pytest

from mpi_discsp.formats.reading import read_problem
from tests.support.commands import command
from tests.support.network import run

CAVEAT = "put `horizon = N` at the top"
TASKS = "[tasks]\npaint = 2\npack = 1\n"


@pytest.fixture
def written(tmp_path):
    def write(text, name="plan.toml"):
        (tmp_path / name).write_text(text)
        return str(tmp_path / name)

    return write


def rules(*texts):
    return "[constraints]\n" + "".join(f'r{i} = "{text}"\n' for i, text in enumerate(texts))


def random_rule(rng, depth=1):
    x, y, z = rng.sample("abc", 3)
    sign, number = rng.choice(["<", "<=", ">", ">=", ">", ">=", "==", "!="]), rng.randint(-3, 30)
    if depth and rng.random() < 0.4:
        shape = rng.choice(
            ["({}) or ({})", "not (({}) and ({}))", "({}) + ({}) == 1", "({}) != ({})"]
        )
        return shape.format(random_rule(rng, 0), random_rule(rng, 0))
    return rng.choice(
        [
            f"{x} {sign} {number}",
            f"{number} {sign} 2 * {x}",
            f"start({x}) {sign} end({y}) + {number}",
            f"3 * {x} - 3 * {y} {sign} {number} * v",
            f"abs({x} - {y}) {sign} {number}",
            f"{x} {sign} max(end({y}), {z} + {number})",
            f"min({x}, {y}) {sign} v * v",
            f"{x} {sign} ({y} + {number} if {z} > 4 else v)",
            f"[{y}, 9, {number + 3}][v - 3] == {x}" if depth else f"{x} in [1, {number}]",
            "all_different(a, b, c, v)",
            f"cumulative([{x}, {y}, v], [{number + 4}, 7, 9], [1, 1, 1], 1)",
        ]
    )


def test_ours_gives_the_verdict_of_a_far_later_one(written):
    """The solver, which other tests hold against brute force, judges both."""
    statuses = []
    for seed in range(150):
        rng = random.Random(seed)
        text = f'[variables]\nv = "3..5"\n[tasks]\na = {rng.randint(0, 2)}\nb = 0\n'
        text += rng.choice(["c = 1\n", 'c = { duration = 1, after = "a", release = 3 }\n'])
        text += rules(*(random_rule(rng) for _ in range(rng.randint(1, 4))))
        ours = read_problem([written(text)])
        assert not ours.schedule.is_horizon_guessed, text
        statuses.append(run(ours).status)
        assert statuses[-1] == run(read_problem([written(f"horizon = 700\n{text}")])).status, text
    assert set(statuses) == {"satisfiable", "unsatisfiable"}


@pytest.mark.parametrize(
    ("rule", "horizon"),
    [
        ("start(pack) >= end(paint) + 4", 7),
        ("pack >= 500", 503),
        ("pack <= 1000000", 3),
        ("pack >= end(paint)", 3),
    ],
)
def test_it_grows_only_as_needed(written, rule, horizon):
    assert read_problem([written(TASKS + rules(rule))]).schedule.horizon == horizon
    assert read_problem([written("horizon = 2\n" + TASKS + rules(rule))]).schedule.horizon == 2


@pytest.mark.parametrize(
    "text",
    [
        rules("paint % 7 == 3", "paint % 11 == 5", "paint % 13 == 1", "pack % 60 == 0 < pack"),
        rules("pack >= 3 * paint", "paint >= 500"),
        rules("pack // 60 >= 500"),
        rules("pack ** 7 >= 1000000"),
        rules("pack >= 1800000000", "paint >= end(pack)"),
        '[constraints]\nslots = { variables = ["paint", "pack"], allowed = [[900, "*"]] }',
        '[[constraints]]\nvariables = "pack"\nforbidden = [0, 1, 2, 3, 4, 5]',
    ],
)
def test_other_constraints_get_room_too(written, text):
    assert run(read_problem([written(TASKS + text)])).status == "satisfiable"


@pytest.mark.parametrize(
    ("text", "caveat"),
    [
        (TASKS + rules("pack % 4 == 5"), CAVEAT),
        ("horizon = 50\n" + TASKS + rules("pack % 4 == 5"), None),
        ("deadline = 50\n" + TASKS + rules("pack % 4 == 5"), None),
        (TASKS + rules("pack > paint", "paint > pack"), None),
        ("[variables]\nx = [1]\n" + TASKS + rules("pack % 4 == 1", "x > 1"), None),
        ("horizon = 3000000000\n" + TASKS + rules("pack < 9"), "start at 1000000000 or later, b"),
    ],
)
def test_the_answer_says_when_our_limits_may_be_the_cause(written, tmp_path, text, caveat):
    stored, output = tmp_path / "plan.h5", tmp_path / "run.h5"
    assert command("convert", written(text), "-o", stored).status == 0
    answer = command("solve", stored, "--json", "-o", output).answer
    assert answer["status"] == "unsatisfiable"
    summary = command("solve", written(text), "-o", output, "--force").out
    for said in (" ".join(answer["notes"]), summary, command("show", output).out):
        assert caveat in said if caveat else "proven only" not in said
