"""Copies and pooling under mpirun."""

import json
import os
import signal
from importlib.util import find_spec

import pytest

from mpi_discsp.formats.writing import write_problem
from mpi_discsp.results.run_file.run import load_run
from mpi_discsp.results.text.digest import repeating_command
from tests.support.commands import command
from tests.support.pooling import ownerless
from tests.support.processes import needs_mpi, wait_for
from tests.support.random_problems import mycielski

pytestmark = needs_mpi
COUNTS = ("status", "messages", "bytes", "checks", "nccc", "conflicts", "copies", "agents")


def graph(folder, steps):
    """It has no owners. Four steps take about a second to refute, and five far longer."""
    write_problem(ownerless(mycielski(steps, steps + 1, 1)), folder / "graph.h5")
    return folder / "graph.h5"


@pytest.mark.parametrize(("ranks", "copies"), [(2, 5), (5, 2)])
def test_copies_give_the_same_counts_on_any_ranks(launch, tmp_path, ranks, copies):
    words = ("solve", graph(tmp_path, 5), "--agents", 2, "--copies", copies, "--json", "--force")
    words += ("--max-messages", 6000, "-o", tmp_path / "run.h5")
    job = launch(ranks, *words)
    assert job.wait() == 3, job.err
    many, one = json.loads(job.out), command(*words).answer
    assert [many[name] for name in COUNTS] == [one[name] for name in COUNTS]


def test_ranks_pool_a_hard_problem_and_say_so(launch, tmp_path):
    path = tmp_path / "run.h5"
    job = launch(2, "solve", graph(tmp_path, 4), "-o", path)
    assert job.wait() == 0, job.err
    assert "1 agent in 2 copies on 2 ranks" in job.out and "the 2 agents pooled" in job.out
    with load_run(path) as run:
        assert run.status == "unsatisfiable" and run.copies["won"].sum() == 1
        assert run.copies["imported"].min() > 0 and run.copies["messages"].sum() == run.messages
        assert repeating_command(run).startswith("mpirun -n 2 mpi-discsp solve")
        assert not {"--agents", "--copies"} & set(repeating_command(run).split())
    assert "first to end" in command("show", path).out
    if find_spec("matplotlib"):  # The environment with Open MPI has no report extra.
        assert command("report", path, "-o", tmp_path / "run.html").status == 0
        assert "nogoods taken" in (tmp_path / "run.html").read_text()


@pytest.mark.parametrize(
    ("options", "agents", "copies"),
    [(["--no-pool"], 4, 1), (["--agents", 2], 2, 1), (["--agents", 2, "--copies", "auto"], 2, 2)],
)
def test_agents_that_were_asked_for_stay_apart(launch, tmp_path, options, agents, copies):
    words = ("--max-messages", 3000, "--json", "-o", tmp_path / "run.h5")
    job = launch(4, "solve", graph(tmp_path, 5), *options, *words)
    assert job.wait() == 3, job.err
    answer = json.loads(job.out)
    assert (answer["agents"], answer["copies"], answer["pooled_agents"]) == (agents, copies, 0)
    assert ("--copies auto" in job.err) == (agents * copies < 4)


def test_a_pooled_run_stops_on_a_signal_and_resumes_with_a_copy_on_each_rank(launch, tmp_path):
    path = tmp_path / "run.h5"
    job = launch(2, "solve", graph(tmp_path, 5), "--checkpoint-every", 0.2, "--json", "-o", path)
    wait_for(lambda: path.exists() and load_run(path).pooled_agents, "a checkpoint after pooling")
    os.kill(job.pids[1], signal.SIGTERM)
    assert job.wait() == 3, job.err
    later = launch(3, "resume", path, "--time-limit", 0.5, "--json")
    assert later.wait() == 3, later.err
    before, after = json.loads(job.out), json.loads(later.out)
    assert (before["copies"], after["copies"], after["pooled_agents"]) == (2, 3, 2)
    assert after["conflicts"] > before["conflicts"] > 0


def test_ranks_optimise_as_copies_and_a_kill_leaves_the_best_solution(launch, tmp_path):
    write_problem(ownerless(mycielski(5, 8, 1)), tmp_path / "graph.h5")
    path = tmp_path / "run.h5"
    job = launch(2, "solve", tmp_path / "graph.h5", "--minimize", "colors", "-o", path)
    wait_for(path.exists, "the checkpoint that follows a solution")
    os.kill(job.pids[0], signal.SIGKILL)
    job.wait()
    with load_run(path) as run:
        assert (run.status, run.stopped_by, run.copies.rows) == ("satisfiable", "checkpoint", 2)
        assert (run.objective["value"], run.objective["optimal"]) == (7, False)
    later = launch(3, "resume", path, "--time-limit", 0.3, "--json")
    assert later.wait() == 3, later.err
    answer = json.loads(later.out)
    assert (answer["copies"], answer["objective"]["value"]) == (3, 7)


@pytest.mark.parametrize("options", [[], ["--agents", 3]], ids=["pooled", "apart"])
def test_ranks_relax_a_problem_that_has_no_solution(launch, tmp_path, options):
    job = launch(
        2, "solve", graph(tmp_path, 2), "--relax", *options, "--json", "-o", tmp_path / "run.h5"
    )
    assert job.wait() == 0, job.err
    answer = json.loads(job.out)
    assert (answer["objective"]["value"], len(answer["best"]["violated"])) == (1, 1)
    assert answer["pooled_agents"] == (0 if options else 2)
