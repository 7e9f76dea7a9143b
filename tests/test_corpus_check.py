"""The corpus check that CI runs is able to fail."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize(
    ("expected", "options", "status", "words"),
    [
        ("UNSAT", (), 0, "1 decided, 0 undecided, 0 wrong"),
        ("SAT", (), 1, "0 decided, 0 undecided, 1 wrong"),
        ("UNSAT", ("--algorithm", "disbo", "--cycles", "5"), 1, "below the floor of 80%"),
    ],
    ids=["right", "wrong", "undecided"],
)
def test_it_passes_only_if_enough_is_decided_rightly(tmp_path, expected, options, status, words):
    (tmp_path / "triangle.col").write_text("p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n")
    (tmp_path / "cases.csv").write_text(
        f"file,options,expected\ntriangle.col,--colors 2,{expected}\n"
    )
    command = [sys.executable, "-m", "tests.benchmarks.corpus", tmp_path, *options]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=100)
    assert done.returncode == status and words in done.stdout
