"""A file of costs that has no free assignment is not said to have no solution."""

from pathlib import Path

import pytest

from tests.support.commands import command
from tests.support.processes import ROOT
from tests.support.xcsp import second

WORDS = "cost 0 cannot be reached"
FILES = {
    "wishes.yaml": """objective: min
domains: {d: {values: [1, 2]}}
variables: {a: {domain: d}, b: {domain: d}}
constraints:
  rule: {type: intention, function: 0 if a < b else 500}
  wish: {type: intention, function: 0 if a > b else 2}
""",
    "wishes.xml": second(
        '<constraint scope="A B" reference="R"/><constraint scope="B A" reference="R"/>',
        '<relations><relation name="R" arity="2" semantics="soft" defaultCost="1">0:0 1'
        "</relation></relations>",
    ),
}


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)


def assert_said(ended):
    assert ended.answer["status"] == "unsatisfiable"
    assert sum(WORDS in note for note in ended.answer["notes"]) == 1


@pytest.mark.parametrize("name", FILES)
def test_the_verdict_says_so_from_the_file_and_from_hdf5(name):
    assert command("solve", name, "-o", "a.h5").out.startswith(f"unsatisfiable: {WORDS}")
    assert command("convert", name, "-o", "stored.h5").status == 0
    assert_said(command("solve", "stored.h5", "--json", "-o", "b.h5"))
    assert command("show", "b.h5").out.startswith(f"unsatisfiable: {WORDS}")
    assert_said(command("show", "b.h5", "--json"))


def test_a_resumed_run_says_so():
    stopped = command("solve", "wishes.yaml", "--agents", 2, "--max-messages", 1, "-o", "run.h5")
    assert "cost 0 may or may not" in stopped.out.splitlines()[0]
    assert_said(command("resume", "run.h5", "--json"))


def test_plain_constraints_have_no_cost():
    ended = command("solve", ROOT / "inputs" / "wheel.col", "--colors", 3, "-o", "run.h5")
    assert ended.out.startswith("unsatisfiable: no assignment can meet")
