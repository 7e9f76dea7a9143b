"""What jobs/long.sh starts and when it requeues, with stand-ins for srun and scontrol."""

import argparse
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from mpi_discsp.cli.commands import resume, solve
from mpi_discsp.cli.running import add_output_arguments
from mpi_discsp.results.provenance import Provenance
from mpi_discsp.results.run_file.writer import write_run
from tests.support.processes import ROOT, TIMEOUT
from tests.support.run_files import solved

SITE = """
launch() {
    trap 'WARNED=' USR1
    printf '%s\\n' "${@:2}" > words
    [ -z "$WARNED" ] || kill -USR1 $$
    while [ -n "$WARNED" ] && [ $SECONDS -lt 60 ]; do sleep 0.01; done
    return "${STATUS:-0}"
}
scontrol() { touch requeued; }
LAUNCH=launch
"""
RUN = "outputs/long-7.h5"


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Runs the script as job 7, and returns the command that it launched, parsed."""

    def start(*words, **variables):
        path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
        variables |= {"SITE": "./site", "SLURM_JOB_ID": "7", "PATH": path}
        script = ["bash", ROOT / "jobs/long.sh", *words]
        done = subprocess.run(script, env={**os.environ, **variables}, timeout=TIMEOUT)
        assert done.returncode == int(variables.get("STATUS", 0))
        name, *launched = Path("words").read_text().splitlines()
        parser = argparse.ArgumentParser()
        {"solve": solve, "resume": resume}[name].add_arguments(parser)
        return parser.parse_args(launched, argparse.Namespace(command=name))

    monkeypatch.chdir(tmp_path)
    Path("site").write_text(SITE)
    return start


def save(path=RUN, job="7", **facts):
    problem, outcome = solved("unknown")
    write_run(path, problem, replace(outcome, **facts), Provenance(slurm_job_id=job), force=True)


@pytest.mark.parametrize(
    "words",
    [
        ["--json", "--core-output", "my core.toml", "--checkpoint-every", "9", "--quiet"],
        ["--competition", "--force", "--core-output=core.xml", "--checkpoint-every=9"],
    ],
)
def test_resuming_keeps_the_output_options_and_restarts_no_limit(start, words):
    first = start("graph.col", "--colors", "3", *words, "--time-limit", "50")
    save()
    second = start("graph.col", "--colors", "3", *words, "--time-limit", "50")
    assert (first.output, first.time_limit, first.checkpoint_every) == (RUN, 50, 9)
    assert (second.run, second.time_limit) == (RUN, None)
    add_output_arguments(parser := argparse.ArgumentParser(), "")
    assert vars(parser.parse_args(words)).items() <= vars(second).items()


def test_the_script_knows_every_output_option():
    add_output_arguments(parser := argparse.ArgumentParser(add_help=False), "")
    words = (ROOT / "jobs/long.sh").read_text().replace(")", " ").split()
    assert set(parser._option_string_actions) <= set(words)


def test_a_named_output_is_resumed_only_by_its_own_job(start):
    save("mine.h5", job="6")
    assert start("graph.col", "-omine.h5").output == "mine.h5"
    assert start("graph.col", RUN="mine.h5").run == "mine.h5"
    save("mine.h5")
    assert start("graph.col", "--output", "mine.h5").run == "mine.h5"


@pytest.mark.parametrize(
    ("status", "verdict", "stopped_by", "requeued"),
    [
        (3, "unknown", "signal", True),
        (3, "unknown", "messages", False),
        (0, "unsatisfiable", "signal", True),
        (0, "unsatisfiable", "", False),
    ],
)
def test_only_a_run_that_the_warning_stopped_is_requeued(
    start, status, verdict, stopped_by, requeued
):
    save(status=verdict, stopped_by=stopped_by)
    launched = start("graph.col", WARNED="1", STATUS=str(status))
    assert Path("requeued").exists() == requeued
    assert launched.force == (verdict == "unsatisfiable")
