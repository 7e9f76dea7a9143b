from pathlib import Path

import h5py
import pytest

from mpi_discsp.results.run_file.run import load_run, outcome_of
from tests.support.commands import command
from tests.support.network import fingerprint
from tests.support.processes import ROOT

WHEEL = (ROOT / "inputs" / "wheel.col", "--colors", 3, "--agents", 3)
BREAKOUT = (*WHEEL, "--algorithm", "disbo")


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def stop(*words):
    assert command("solve", *words, "-o", "run.h5").status == 3
    return load_run("run.h5")


@pytest.mark.parametrize("preset", ["paper", "fast"])
def test_a_run_goes_on_to_its_end_in_the_same_file(preset):
    before = stop(*WHEEL, "--preset", preset, "--max-messages", 40)
    ended = command("resume", "run.h5", "--json", "--core-output", "core.toml")
    assert (ended.status, ended.answer["status"]) == (0, "unsatisfiable")
    assert "message limit that the run reached is lifted" in ended.err
    after = load_run("run.h5")
    assert after.messages == ended.answer["messages"] > before.messages
    assert after.seconds["solve"] > before.seconds["solve"]
    assert after.provenance.input_hash == before.provenance.input_hash
    assert not after.owners_given and not after.resumable
    assert sorted(path.name for path in Path().iterdir()) == ["core.toml", "run.h5"]


def test_breakout_in_three_parts_equals_breakout_in_one():
    stop(*BREAKOUT, "--max-messages", 300)
    earlier = Path("run.h5").read_bytes()
    assert command("resume", "run.h5", "--max-messages", 900, "-o", "next.h5").status == 3
    assert Path("run.h5").read_bytes() == earlier
    assert command("resume", "next.h5", "--cycles", 200).status == 3
    assert command("solve", *BREAKOUT, "--cycles", 200, "-o", "whole.h5").status == 3
    parts, whole = (outcome_of(load_run(name)) for name in ("next.h5", "whole.h5"))
    assert fingerprint(parts) == fingerprint(whole)


def test_a_limit_that_was_not_reached_still_holds():
    stop(*BREAKOUT, "--time-limit", 0, "--max-messages", 500)
    answer = command("resume", "run.h5", "--json").answer
    assert answer["stopped_by"] == "messages" and 400 < answer["messages"] <= 500


def test_what_is_left_of_a_time_limit_holds():
    stop(*BREAKOUT, "--time-limit", 1, "--max-messages", 50)
    answer = command("resume", "run.h5", "--json").answer
    assert answer["stopped_by"] == "time" and answer["seconds"]["solve"] >= 1
    assert load_run("run.h5").options.time_limit == pytest.approx(1)


def test_breakout_without_any_limit_gets_the_default_cycles_anew(monkeypatch):
    monkeypatch.setattr("mpi_discsp.cli.stopped_run.DISBO_CYCLES", 10)
    before = stop(*BREAKOUT, "--max-messages", 500)
    assert command("resume", "run.h5", "--json").answer["cycles"] == before.cycles + 10


def truncate(path):
    path.write_bytes(path.read_bytes()[:5000])


def edit(path):
    with h5py.File(path, "r+") as file:
        file["checkpoint/breakout%2Fweights%2Fitems"][0] += 1


def replace_by_foreign(path):
    with h5py.File(path, "w") as file:
        file["data"] = [1]


@pytest.mark.parametrize(
    ("harm", "words", "cause"),
    [
        (truncate, (), "damaged"),
        (edit, (), "changed after the run wrote it"),
        (replace_by_foreign, (), "not written by mpi-discsp"),
        (lambda path: path.write_text("p edge 1 0"), (), "not an HDF5 file"),
        (lambda path: command("resume", path), (), "this run is finished"),
        (None, ("--max-messages", 1), "past --max-messages 1"),
        (None, ("--cycles", 100), "only for --algorithm disbo"),
        (None, ("--time-limit", -1), "--time-limit cannot be"),
    ],
)
def test_a_refusal_is_clear_and_changes_nothing(harm, words, cause):
    stop(*WHEEL, "--max-messages", 40).close()
    path = Path("run.h5")
    if harm:
        harm(path)
    before = path.read_bytes()
    ended = command("resume", path, *words)
    assert (ended.status, ended.out, ended.err.count("\n")) == (2, "", 1)
    assert cause in ended.err
    assert path.read_bytes() == before


def test_a_run_that_its_cycle_limit_ended_goes_on_to_a_higher_one():
    stop(*BREAKOUT, "--cycles", 5).close()
    assert command("resume", "run.h5", "--cycles", 9, "--json").answer["cycles"] == 9
