"""Values beyond the kernels' 32 bits, against brute force, and on their way through the files."""

import json
import random
from dataclasses import replace

import h5py
import numpy as np
import pytest

import mpi_discsp
from mpi_discsp.errors import InputError
from mpi_discsp.formats.reading import read_problem
from mpi_discsp.formats.writing import write_problem
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import AllDifferent, Kind
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.limits import MAX_SPAN, MAX_VALUE
from mpi_discsp.model.partition.owners import with_owners
from mpi_discsp.runtime.control.ranks import Watch
from tests.support.commands import command
from tests.support.cores import tangled_problem, try_explaining
from tests.support.fuzz import random_options, try_seed
from tests.support.lowering import flat_problem
from tests.support.network import ShuffledTransport, assert_right, run
from tests.support.random_problems import KINDS, random_problem, solutions
from tests.support.shifted_problems import far_away


def plan(now, tasks=6, slack=0):
    lines = [f"horizon = {now + 600 * tasks + slack}", "[resources]", "room = 1", "crew = 2"]
    task = f'{{ duration = 600, release = {now}, uses = ["room", "crew"] }}'
    return "\n".join([*lines, "[tasks]", *(f"t{i} = {task}" for i in range(tasks))])


def test_every_domain_fits_once_it_is_shifted():
    rng = random.Random(0)
    for _ in range(3000):
        low = rng.choice([-(10**6), -3, -2, -1, 0, 1, 2, 10**6]) * MAX_VALUE + rng.randint(-2, 2)
        span = min(rng.choice([2, MAX_VALUE, MAX_SPAN]) + rng.randint(-2, 2), MAX_SPAN)
        domain = Domain.between(low, low + span)
        assert -MAX_VALUE <= domain.shifted().low <= domain.shifted().high <= MAX_VALUE
        assert bool(domain.offset) == (max(-low, low + span) > MAX_VALUE)
        assert abs(domain.offset) <= max(-low, low + span)


@pytest.mark.parametrize("kind", KINDS)
def test_lowering_keeps_just_the_solutions(kind):
    for seed in range(25):
        problem = far_away(random_problem(seed, [kind], size=3), seed)
        offsets = [problem.domain(x).offset for x in range(3)]
        flat = flat_problem(problem)
        assert not any(domain.offset for domain in flat.domains)
        found = {(*np.add(values[:3], offsets).tolist(),) for values in solutions(flat)}
        assert found == {*map(tuple, solutions(problem))}


def test_verdicts_agree_with_brute_force_in_any_delivery_order():
    assert {try_seed(seed, far=True) for seed in range(80)} == {"satisfiable", "unsatisfiable"}


def test_cores_are_minimal():
    problems = [far_away(tangled_problem(seed), seed) for seed in range(25)]
    assert sum(len(try_explaining(seed, p).cores) for seed, p in enumerate(problems)) > 10


def test_checkpoints_resume():
    resumed = 0
    for seed in range(8):
        problem, saved = far_away(tangled_problem(seed), seed), []
        options = random_options(seed) | {"explain": True}
        watch = Watch(checkpoint=saved.append, checkpoint_seconds=0)
        run(problem, ShuffledTransport(seed), watch, **options)
        states = [checkpoint.state for checkpoint in saved if checkpoint.state]
        for state in states[:: len(states) // 2 + 1]:
            assert_right(problem, run(problem, state=state, **options))
            resumed += 1
    assert resumed > 5


@pytest.mark.parametrize("name", ["p.toml", "p.xml", "p.xcsp", "p.h5"])
def test_every_format_keeps_the_solutions(tmp_path, name):
    for seed in range(15):
        problem = far_away(random_problem(seed, ["table", "linear", "disjunction"], size=3), seed)
        write_problem(problem, tmp_path / name, force=True)
        assert [*solutions(read_problem([str(tmp_path / name)]))] == [*solutions(problem)]


@pytest.mark.parametrize("now", [86400 * 365, 18 * 10**8, 2 * 10**9 - 1000, 4 * 10**9, 18 * 10**11])
def test_a_plan_in_unix_time(tmp_path, now):
    source, stored, output = tmp_path / "p.toml", tmp_path / "p.h5", tmp_path / "run.h5"
    source.write_text(plan(now))
    flat = flat_problem(with_owners(read_problem([str(source)]), 1, "blocks"))
    assert Kind.EXPRESSION not in flat.constraints.kinds
    assert command("convert", source, "-o", stored).status == 0
    assert command("solve", stored, "--agents", 3, "--max-messages", 0, "-o", output).status == 3
    answer = command("resume", output, "--json").answer
    assert sorted(answer["solution"].values()) == [now + 600 * i for i in range(6)]
    assert any("or later" in note for note in read_problem([str(stored)]).notes) == (now > 19e8)
    assert command("check", source, output).status == 0
    (tmp_path / "early.json").write_text(json.dumps(answer["solution"] | {"t0": now - 600}))
    assert f"t0 = {now - 600}" in command("check", source, tmp_path / "early.json").out
    assert command("convert", stored, "-o", tmp_path / "again.toml").status == 0
    assert f"release = {now}" in (tmp_path / "again.toml").read_text()
    with h5py.File(output) as file:
        assert file["solution/values"].dtype == (np.int32 if now < MAX_VALUE else np.int64)


def test_a_deadline_in_unix_time_is_blamed(tmp_path):
    (tmp_path / "p.toml").write_text(plan(4 * 10**9, 3, 10**6))
    words = ("--deadline", 4 * 10**9 + 1799, "--explain", "--json", "-o", tmp_path / "run.h5")
    answer = command("solve", tmp_path / "p.toml", *words).answer
    assert "t0 ends by 4000001799" in answer["core"]["constraints"]


def test_a_model_takes_times_and_tables():
    now, model = 1_800_000_000, mpi_discsp.Model(horizon=1_800_086_400)
    model.task("call", 900)
    model.release("call", now)
    model.deadline("call", now + 4000)
    model.variable("bell", f"{now}..{now + 86400}")
    model.table(["bell"], allowed=[[now + 1], [now + 3600], [-(2**31)], [7]])
    model.require("end(call) == bell")
    assert mpi_discsp.solve(model).solution == {"call": now + 2700, "bell": now + 3600}


def test_what_cannot_be_shifted_is_refused():
    with pytest.raises(InputError, match="2,000,000,001 apart"):
        Domain.of([-1, MAX_SPAN])
    model = mpi_discsp.Model(horizon=3 * 10**9)
    with pytest.raises(InputError, match="earlier horizon"):
        model.deadline(model.task("a", 1), 5)
    with pytest.raises(InputError, match="stands for any value"):
        model.table([model.variable("x", [-(2**31), -(2**31) + 1])], allowed=[[-(2**31)]])
    builder = ProblemBuilder()
    scope = [builder.variable(f"x{i}", Domain.of([i * MAX_VALUE])) for i in range(800)]
    with pytest.raises(InputError, match="one domain"):
        builder.add(AllDifferent(tuple(scope)))


def test_a_stored_all_different_over_different_offsets_is_refused(tmp_path):
    builder = ProblemBuilder()
    builder.add(AllDifferent(tuple(builder.variable(f"x{i}", Domain.of([i])) for i in range(2))))
    damaged = replace(builder.build(), domains=[Domain.of([5]), Domain.of([MAX_VALUE + 5])])
    write_problem(damaged, tmp_path / "p.h5")
    with pytest.raises(InputError, match="too far apart"):
        read_problem([str(tmp_path / "p.h5")])
