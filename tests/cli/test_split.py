"""`split` gives each agent what it may know, in a form that it could have written."""

import tomllib

import pytest

from mpi_discsp.formats.parts import writing
from tests.support.commands import command
from tests.support.processes import ROOT

PLAN = """horizon = 20
minimize = "makespan"
[resources]
crane = 2
lathe = 1
[tasks]
turn = { modes = [7, 9], agent = "a", uses = "lathe", deadline = 17 }
lift = { duration = 2, agent = "a", after = "turn", uses = { crane = 2 } }
fit = { modes = [3, 11], agent = "b", after = "lift" }
drop = { duration = 4, agent = "b", uses = "crane" }
"""


def test_a_part_has_its_own_demands_and_the_outline_of_foreign_tasks(tmp_path):
    (tmp_path / "plan.toml").write_text(PLAN)
    ended = command("split", tmp_path / "plan.toml", "-o", tmp_path / "parts")
    assert "mpirun -n 2 mpi-discsp solve --own" in ended.out
    first, second = (tomllib.loads((tmp_path / "parts" / f"{r}.toml").read_text()) for r in (0, 1))
    assert first["resources"] == {"crane": {"capacity": 2, "shared_with": ["b"]}, "lathe": 1}
    assert first["tasks"].keys() == {"turn", "lift", "fit"}
    assert first["tasks"]["fit"] == {"duration": 3, "agent": "b", "after": ["lift"]}
    assert second["tasks"].keys() == {"fit", "drop", "lift"} and "lathe" not in second["resources"]
    assert second["tasks"]["lift"] == {"duration": 2, "agent": "a"}


def test_a_large_problem_is_split_into_hdf5(tmp_path, monkeypatch):
    monkeypatch.setattr(writing, "MOST_AS_TOML", 10)
    words = "split", ROOT / "inputs" / "wheel.col", "--colors", 4, "-o", tmp_path
    assert "Add --agents N" in command(*words).err
    assert command(*words, "--agents", 2).status == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["0.h5", "1.h5"]
    assert "the file exists" in command(*words, "--agents", 2).err


@pytest.mark.parametrize("format", ["toml", "hdf5"])
def test_a_lone_part_needs_no_launcher(tmp_path, format):
    words = ROOT / "inputs" / "wheel.col", "--minimize", "colors"
    assert command("split", *words, "--agents", 1, "--to", format, "-o", tmp_path).status == 0
    ended = command("solve", "--own", next(tmp_path.iterdir()), "-o", tmp_path / "run.h5", "--json")
    assert ended.answer["objective"]["value"] == 4
