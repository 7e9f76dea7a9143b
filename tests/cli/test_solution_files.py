"""`--solution-output`, and reading it back with `check` and `--start`."""

import csv
import json

import pytest

from mpi_discsp.errors import suggestion
from tests.support.commands import command
from tests.support.processes import ROOT

PROBLEM = """horizon = 9
[resources]
saw = 1
[tasks]
"=1+1" = { duration = 2, uses = "saw", release = 1 }
"007" = { modes = [3, 12], uses = "saw", after = "=1+1" }
"1-2" = { duration = 20, optional = true }
"7" = 1
[variables]
"'quoted" = "-3..-3"
"Mär 1, \\"x\\"" = ["7", 7]
truth = [true, "true"]
part = [2.5, "@x"]
[constraints]
rules = ["`Mär 1, \\"x\\"` == '7'", "truth != 'true'", "part != '@x'"]
"""


@pytest.fixture
def solve(tmp_path):
    def solve(*words, text=PROBLEM):
        (tmp_path / "plan.toml").write_text(text)
        return command(
            "solve", tmp_path / "plan.toml", "-o", tmp_path / "run.h5", "--force", *words
        )

    return solve


def test_names_stay_text(solve, tmp_path):
    assert solve("--solution-output", tmp_path / "plan.csv").status == 0
    data = (tmp_path / "plan.csv").read_bytes()
    assert data.startswith(b"\xef\xbb\xbf")
    assert [*csv.reader(data.decode("utf-8-sig").splitlines())] == [
        ["name", "start", "end", "mode", "owner", "value"],
        ["'=1+1", "1", "3", "", "a0", ""],
        ["'007", "3", "6", "0", "a0", ""],
        ["'1-2", "", "", "left out", "a0", "0"],
        ["7", "0", "1", "", "a0", ""],
        ["''quoted", "", "", "", "a0", "-3"],
        ['Mär 1, "x"', "", "", "", "a0", "'7"],
        ["truth", "", "", "", "a0", "True"],
        ["part", "", "", "", "a0", "2.5"],
    ]


@pytest.mark.parametrize("name", ["plan.csv", "plan.json", "saved.csv", "run.h5"])
def test_it_is_read_back(solve, tmp_path, name):
    first = solve("--json", "--solution-output", tmp_path / "plan.csv").answer
    assert (
        command("show", tmp_path / "run.h5", "--solution-output", tmp_path / "plan.json").status
        == 0
    )
    rows = csv.reader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())
    with (tmp_path / "saved.csv").open("w", encoding="cp1252") as file:
        spelling = {"True": "TRUE", "2.5": "2,5", "name": "Name"}
        csv.writer(file, delimiter=";").writerows([spelling.get(c, c) for c in row] for row in rows)
    assert command("check", tmp_path / "plan.toml", tmp_path / name).status == 0
    again = solve("--json", "--start", tmp_path / name, "--seed", 5).answer
    assert (again["solution"], again["moved"], again["checks"]) == (first["solution"], [], 0)


def test_the_summary_says_what_moved(solve, tmp_path):
    (tmp_path / "old.json").write_text(json.dumps({"a": 4, "b": 6, "c": 0, "gone": 1}))
    text = '[tasks]\na = { duration = 3, release = 4 }\nb = { duration = 1, after = "a" }\n'
    text += "c = 1\nd = 1"
    ended = solve("--start", tmp_path / "old.json", text=text)
    assert (
        "1 task moved from the earlier solution:\n  moved  b from 6 to 7\n  new    d\n" in ended.out
    )
    assert "no longer there: 'gone'" in ended.err
    assert "b from 6 to 7" in command("show", tmp_path / "run.h5").out


def test_nothing_is_written_without_a_solution(tmp_path):
    words = "solve", ROOT / "inputs" / "overbooked.toml", "-o", tmp_path / "run.h5", "--force"
    ended = command(*words, "--solution-output", tmp_path / "plan.csv")
    assert "wrote nothing" in ended.err and not (tmp_path / "plan.csv").exists()
    assert command(*words, "--solution-output", tmp_path / "plan.csv", "--relax").status == 0
    assert "the file exists" in command(*words[:2], "--solution-output", tmp_path / "plan.csv").err
    assert (
        "End it with .csv or .json" in command(*words, "--solution-output", tmp_path / "x.xls").err
    )


def test_a_stopped_list_is_resumed(tmp_path):
    words = ROOT / "inputs" / "wheel.col", "--colors", 4, "--agents", 3, "--solutions", "all"
    first = command("solve", *words, "--json", "--max-messages", 400, "-o", tmp_path / "run.h5")
    assert (first.status, first.answer["status"], first.answer["all_found"]) == (
        3,
        "satisfiable",
        False,
    )
    listed = command("resume", tmp_path / "run.h5", "--json").answer["solutions"]
    assert listed[: len(first.answer["solutions"])] == first.answer["solutions"] != []
    assert len({tuple(one.values()) for one in listed}) == len(listed) == 120
    assert command("show", tmp_path / "run.h5", "--json").answer["solutions"] == listed
    assert "120 solutions found, and no other exists" in command("show", tmp_path / "run.h5").out


@pytest.mark.parametrize(
    ("word", "meant"),
    [
        ("--solutions", None),
        ("minimize", None),
        ("--voilations", "--violations"),
        ("Minima", "minima"),
        ("--time", "--time-limit"),
        ("time_limt", "--time-limit"),
    ],
)
def test_a_suggestion_is_made_only_if_it_is_close(word, meant):
    remedy = suggestion(word, ["--violations", "minima", "--time-limit"], "none")
    assert remedy == (f"Write {meant!r} if you meant that" if meant else "none")


def test_a_replan_has_no_objective_to_announce(solve, tmp_path):
    (tmp_path / "old.json").write_text('{"x": 1, "y": 1}')
    text = '[variables]\nx = "0..3"\ny = "0..3"\n[constraints]\napart = "x != y"'
    lines = solve("--start", tmp_path / "old.json", "--competition", text=text).out.splitlines()
    assert "s SATISFIABLE" in lines and not any(line.startswith("o ") for line in lines)
