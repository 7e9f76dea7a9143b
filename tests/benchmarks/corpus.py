"""Solves a list of cases with known answers, and checks each verdict and solution.

The list is a CSV file with the columns `file` (relative to the list), `options` and `expected`
(SAT, UNSAT or unknown; a case with any other word is left out). A wrong answer, a fault or a hang
fails the run, and so does deciding too few.
"""

import argparse
import csv
import json
import re
import shlex
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from tests.support.commands import command
from tests.support.processes import PROGRAM, TIMEOUT, Launched

EXPECTED = {"SAT": "satisfiable", "UNSAT": "unsatisfiable", "unknown": None}


def judge(problem, expected, ranks, options, time_limit):
    """One of decided, undecided, wrong and failed, and a remark."""
    with tempfile.TemporaryDirectory() as folder:
        run = Path(folder, "run.h5")
        words = ("solve", *problem, *options, "--time-limit", time_limit, "--json", "-o", run)
        job = Launched(Path(folder, "job"), ranks if ranks > 1 else 0, *PROGRAM, *words)
        try:
            status = job.wait(time_limit + TIMEOUT)
        except subprocess.TimeoutExpired:
            return "failed", "it did not stop"
        if status not in (0, 3):
            return "failed", f"exit status {status}: {job.err.strip()[-300:]}"
        answer = json.loads(job.out)
        remark = f"{answer['seconds']['solve']:8.3f} s {answer['messages']:12,} messages"
        if answer["status"] == "unknown":
            return "undecided", remark
        if expected not in (None, answer["status"]):
            return "wrong", f"it said {answer['status']}"
        if answer["status"] == "satisfiable" and (check := command("check", *problem, run)).status:
            return "wrong", (check.out + check.err)[:300]
        return "decided", remark


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, epilog="Other options go to `solve`.", allow_abbrev=False
    )
    parser.add_argument("cases", type=Path, help="the list, or a folder that holds cases.csv")
    parser.add_argument("--ranks", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--only", default="", help="a regular expression for the file's name")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="only every Nth case")
    parser.add_argument("--floor", type=float, default=0.8, help="the share that must be decided")
    arguments, options = parser.parse_known_args()
    path = arguments.cases / "cases.csv" if arguments.cases.is_dir() else arguments.cases
    if not path.is_file():
        parser.error(f"there is no {path}")
    rows = csv.DictReader(path.read_text("utf-8-sig").splitlines())
    cases = [r for r in rows if r["expected"] in EXPECTED and re.search(arguments.only, r["file"])]
    if not cases:
        parser.error("no case was chosen")
    tally = Counter()
    for case in cases[:: arguments.every]:
        problem = [path.absolute().parent / case["file"], *shlex.split(case["options"])]
        expected = EXPECTED[case["expected"]]
        result, remark = judge(problem, expected, arguments.ranks, options, arguments.time_limit)
        tally[result] += 1
        print(f"{case['file'] + ' ' + case['options']:56} {result:10}{remark}", flush=True)
    print(
        ", ".join(f"{tally[word]} {word}" for word in ("decided", "undecided", "wrong", "failed"))
    )
    too_few = tally["decided"] < arguments.floor * tally.total()
    if too_few:
        print(f"That is below the floor of {arguments.floor:.0%} decided.")
    return too_few or tally["wrong"] + tally["failed"] > 0


if __name__ == "__main__":
    sys.exit(main())
