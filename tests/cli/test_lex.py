"""A decomposed constraint is one constraint of the user's in all that any command shows."""

import json

import pytest

from mpi_discsp import load_run, read
from tests.support.commands import command
from tests.support.random_problems import solutions
from tests.support.xcsp import third

GRID = '<array id="x" size="[3][2]"> 0 1 </array>'
ORDER = '<lex id="order"><matrix> x[][] </matrix><operator> lt </operator></lex>'
CELLS = [f"x[{row}][{column}]" for row in range(3) for column in range(2)]


def solve(folder, constraints, *options):
    (folder / "grid.xml").write_text(third(constraints, GRID))
    words = folder / "grid.xml", "--agents", 3, "--json", "-o", folder / "run.h5", *options
    return json.loads(command("solve", *words).out)


@pytest.mark.parametrize("preset", ["fast", "paper"])
def test_a_solution_has_just_the_users_variables(tmp_path, preset):
    answer = solve(tmp_path, ORDER, "--preset", preset)
    assert list(answer["solution"]) == CELLS
    assert command("check", tmp_path / "grid.xml", tmp_path / "run.h5").status == 0
    with load_run(tmp_path / "run.h5") as run:
        assert (list(run.constraints["kind"]), len(run.weights)) == (["lex"], 1)


@pytest.mark.parametrize("preset", ["fast", "paper"])
def test_a_core_names_the_constraint_once(tmp_path, preset):
    others = '<clause id="top"> x[0][0] </clause><clause id="spare"> x[2][1] </clause>'
    core = tmp_path / "core.toml"
    answer = solve(tmp_path, ORDER + others, "--preset", preset, "--explain", "--core-output", core)
    assert (answer["core"]["constraints"], answer["core"]["variables"]) == (["order", "top"], CELLS)
    assert answer["core"]["minimal"] and not list(solutions(read(core)))
    assert "order: lex_matrix([x[0][0], x[0][1]] < " in command("show", tmp_path / "run.h5").out
    assert command("report", tmp_path / "run.h5", "-o", tmp_path / "run.html").status == 0


@pytest.mark.parametrize("name", ["other.toml", "other.xml", "other.xcsp", "other.h5"])
def test_every_format_keeps_its_solutions(tmp_path, name):
    (tmp_path / "grid.xml").write_text(third(ORDER, GRID))
    assert command("convert", tmp_path / "grid.xml", "-o", tmp_path / name).status == 0
    found = list(solutions(read(tmp_path / "grid.xml")))
    assert found and list(solutions(read(tmp_path / name))) == found
