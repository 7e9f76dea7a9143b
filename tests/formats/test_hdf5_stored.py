"""A problem that stays in its file gives what the same problem in memory gives."""

import json
import pickle
import random
import shutil
from dataclasses import replace

import h5py
import numpy as np
import pytest

from mpi_discsp.errors import InputError
from mpi_discsp.experiments.generators import Coloring, Krfp
from mpi_discsp.formats.hdf5.problem import read_problem_file, write_problem_file
from mpi_discsp.model.blocks import blocks_of, is_in_memory
from mpi_discsp.results.text import answer
from tests.support.commands import command
from tests.support.in_blocks import contents, shrink_blocks
from tests.support.random_problems import random_colouring, random_problem


def unowned(problem):
    return replace(problem, owner=None, agent_names=())


HARD = random_colouring(1, 80, 230, 3, 4)
CASES = {
    **{f"random {seed}": (random_problem(seed), ("--explain",)) for seed in range(25)},
    "schedule": (Krfp().generate(1), ()),
    "suspects": (HARD, ("--algorithm", "disbo", "--cycles", 300)),
    "one agent": (Coloring(vertices=200, planted=True).generate(1), ()),
    **{
        method: (unowned(HARD), ("--agents", 3, "--partition", method))
        for method in ("graph", "blocks", "round-robin")
    },
}


@pytest.fixture
def stored(tmp_path, monkeypatch):
    write_problem_file(HARD, tmp_path / "problem.h5")
    shrink_blocks(monkeypatch.setattr)
    return read_problem_file(tmp_path / "problem.h5", in_blocks=True)


@pytest.mark.parametrize("name", CASES)
def test_the_run_file_and_the_answer_are_the_same(tmp_path, monkeypatch, name):
    problem, options = CASES[name]
    write_problem_file(problem, tmp_path / "problem.h5")

    def solve():
        run = tmp_path / "run.h5"
        done = command("solve", tmp_path / "problem.h5", *options, "-o", run, "--force")
        assert done.status in (0, 3), done.err
        return [line for line in done.out.splitlines() if "of solving" not in line], contents(run)

    expected = solve()
    shrink_blocks(monkeypatch.setattr)
    assert solve() == expected


def test_a_run_resumes_in_blocks(tmp_path, stored):
    start = ("solve", tmp_path / "problem.h5", "--algorithm", "disbo", "--cycles", 90)
    assert command(*start, "-o", tmp_path / "whole.h5").status == 3
    assert command(*start, "--max-messages", 900, "-o", tmp_path / "parts.h5").status == 3
    assert command("resume", tmp_path / "parts.h5").status == 3
    whole, parts = contents(tmp_path / "whole.h5"), contents(tmp_path / "parts.h5")
    for name in ("breakout/weights", "problem/scopes", "problem/variable_names"):
        assert parts[name] == whole[name]


def test_json_is_printed_in_blocks(tmp_path, monkeypatch, stored):
    monkeypatch.setattr(answer, "_BLOCK", 7)
    words = ("--algorithm", "disbo", "--cycles", 9, "--json", "-o", tmp_path / "run.h5")
    done = command("solve", tmp_path / "problem.h5", *words)
    values = np.array(contents(tmp_path / "run.h5")["solution/values"][1])
    assert done.answer["best"]["assignment"] == HARD.labelled(values)
    assert done.out == json.dumps(done.answer) + "\n"


def test_a_column_is_indexed_like_an_array(stored):
    column, expected = (
        pickle.loads(pickle.dumps(stored.constraints.scopes)),
        HARD.constraints.scopes,
    )
    assert not is_in_memory(stored.constraints)
    rng, size = random.Random(0), len(expected)
    for _ in range(200):
        rows = slice(rng.randint(-size, size + 9), rng.randint(-size, size + 9), rng.choice([1, 7]))
        chosen = np.array(rng.choices(range(size), k=rng.randrange(9)), np.int32)
        for index in (rows, chosen, rng.randrange(-size, size)):
            assert np.array_equal(column[index], expected[index])


@pytest.mark.parametrize("seed", range(20))
def test_blocks_hold_every_constraint_once(monkeypatch, seed):
    shrink_blocks(monkeypatch.setattr)
    columns = random_problem(seed).constraints
    seen = [(at + i, c) for at, block in blocks_of(columns) for i, c in enumerate(block)]
    assert [(i, c.kind, c.scope, list(c.parameters())) for i, c in seen] == [
        (i, c.kind, c.scope, list(c.parameters())) for i, c in enumerate(columns)
    ]


@pytest.mark.parametrize(
    ("name", "place", "value", "cause"),
    [
        ("scopes", 401, 80, "outside 0 to 79"),
        ("scopes", 401, HARD.constraints.scopes[400], "constraint 200 names a variable twice"),
        ("scope_offsets", 32, 0, "does not rise"),
        ("owner", 79, 4, "outside 0 to 3"),
        ("variable_names", 79, HARD.name(3), "the same name"),
    ],
)
def test_a_fault_in_a_late_block_is_found_at_once(tmp_path, monkeypatch, name, place, value, cause):
    write_problem_file(HARD, tmp_path / "problem.h5")
    with h5py.File(tmp_path / "problem.h5", "r+") as file:
        file["problem"][name][place] = value
    shrink_blocks(monkeypatch.setattr)
    with pytest.raises(InputError, match=f"problem.h5: the file is damaged.*{cause}"):
        read_problem_file(tmp_path / "problem.h5", in_blocks=True)


def test_a_file_that_is_overwritten_later_is_refused(tmp_path, monkeypatch):
    for seed in (1, 2):
        write_problem_file(Coloring(vertices=10**5).generate(seed), tmp_path / f"{seed}.h5")
    problem = read_problem_file(tmp_path / "1.h5", in_blocks=True)
    shutil.copyfile(tmp_path / "2.h5", tmp_path / "1.h5")
    with pytest.raises(InputError, match=r"1\.h5: the file changed"):
        list(blocks_of(problem.constraints))


def test_names_of_very_different_lengths_are_copied(tmp_path):
    graph = Coloring(vertices=110_000).generate(1)
    names = ["long" * 100, *map(str, range(1, graph.size))]
    write_problem_file(replace(graph, variable_names=names), tmp_path / "1.h5")
    write_problem_file(read_problem_file(tmp_path / "1.h5", in_blocks=True), tmp_path / "2.h5")
    copy = read_problem_file(tmp_path / "2.h5")
    assert list(copy.variable_names) == names
    assert np.array_equal(copy.constraints.scopes, graph.constraints.scopes)
