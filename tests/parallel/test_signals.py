"""Signals and kills, sent to real processes. KILLS=100 makes the kill test a long one."""

import json
import os
import random
import signal
import time

import pytest

from mpi_discsp.formats.reading import read_problem
from mpi_discsp.results.run_file.run import load_run, outcome_of
from tests.support.commands import command
from tests.support.network import fingerprint, run
from tests.support.processes import ENDLESS, is_alive, needs_mpi, wait_for

pytestmark = needs_mpi


@pytest.mark.parametrize(
    ("ranks", "phase", "name", "targets"),
    [
        (0, "breakout", "SIGINT", [0]),
        (0, "learning", "SIGTERM", [0]),
        (3, "breakout", "SIGUSR1", [2]),
        (3, "chronological", "SIGTERM", [0, 1, 2]),
        (3, "learning", "SIGINT", [1]),
        (6, "breakout", "SIGTERM", [5]),  # a rank without an agent
    ],
)
def test_a_signal_stops_all_ranks(launch, hard, tmp_path, ranks, phase, name, targets):
    path = tmp_path / "run.h5"
    options = (*ENDLESS[phase], "--checkpoint-every", 0.2, "--json")
    job = launch(ranks, "solve", hard, *options, "-o", path)
    wait_for(path.exists, "the first checkpoint")
    for rank in targets:
        os.kill(job.pids[rank], getattr(signal, name))
    assert job.wait() == 3, job.err
    answer = json.loads(job.out)
    with load_run(path) as saved:
        assert (saved.status, saved.stopped_by, saved.resumable) == ("unknown", "signal", True)
        assert (answer["status"], answer["messages"]) == ("unknown", saved.messages)
    assert [file.name for file in tmp_path.iterdir() if file.is_file()] == ["run.h5"]


def test_repeated_signals_change_nothing(launch, hard, tmp_path):
    path = tmp_path / "run.h5"
    job = launch(0, "solve", hard, *ENDLESS["breakout"], "--checkpoint-every", 0.1, "-o", path)
    wait_for(path.exists, "the first checkpoint")
    wait_for(lambda: job.process.terminate() or job.process.poll() is not None, "the end")
    assert job.wait() == 3
    assert load_run(path).stopped_by == "signal"


@pytest.mark.parametrize("ranks", [0, 2])
def test_a_signal_during_reading_writes_nothing(launch, tmp_path, ranks):
    os.mkfifo(tmp_path / "slow.col")
    job = launch(ranks, "solve", tmp_path / "slow.col", "--colors", 3, "-o", tmp_path / "run.h5")
    with open(tmp_path / "slow.col", "w"):  # returns once rank 0 is reading
        os.kill(job.pids[0], signal.SIGTERM)
        assert job.wait() == 3
    assert job.err.count("nothing was written") == 1
    assert not (tmp_path / "run.h5").exists()


@pytest.mark.parametrize("seed", range(int(os.environ.get("KILLS", 4))))
def test_after_a_kill_the_job_ends_and_the_checkpoint_resumes(launch, hard, tmp_path, seed):
    """One kill in four comes during start-up. Checkpoints are so frequent that many hit one."""
    rng, path = random.Random(seed), tmp_path / "run.h5"
    phase, ranks = list(ENDLESS)[seed % 3], rng.choice([2, 3, 5])
    job = launch(ranks, "solve", hard, *ENDLESS[phase], "--checkpoint-every", 0.02, "-o", path)
    pids = job.pids
    if seed % 4 != 3:
        wait_for(path.exists, "the first checkpoint")
    time.sleep(rng.uniform(0, 0.5))
    os.kill(rng.choice(pids), signal.SIGKILL)
    assert job.wait() != 0
    wait_for(lambda: not any(map(is_alive, pids)), "the other ranks to end")
    if not path.exists():
        return
    before = load_run(path)
    limit, seconds = before.messages + 2000, 60 if phase == "breakout" else 0.2
    assert command("resume", path, "--max-messages", limit, "--time-limit", seconds).status == 3
    after = load_run(path)
    assert before.checks < after.checks and before.messages <= after.messages <= limit
    if phase == "breakout":
        whole = run(read_problem([str(hard)]), algorithm="disbo", max_messages=limit)
        assert fingerprint(outcome_of(after)) == fingerprint(whole)
