"""Every script in jobs/ under a real SLURM, and the mistakes that people make there."""

import csv
import json
import os
import signal

import pytest

from mpi_discsp.results.run_file.run import load_run
from mpi_discsp.results.sweep.reader import load_sweep
from tests.support.commands import command
from tests.support.processes import ENDLESS, wait_for
from tests.support.tutorial import steps

OFTEN = ("--checkpoint-every", 0.2)


def test_solve(slurm, venv):
    job = slurm.submit("jobs/solve.sh", VENV=venv)
    assert slurm.wait(job) == ["0:0"], slurm.log(job)
    run = load_run(slurm.outputs / f"solve-{job}.h5")
    assert (run.status, run.ranks, run.provenance.slurm_job_id) == ("satisfiable", 5, job)


def test_the_job_of_the_tutorial(slurm, first_venv):
    job = slurm.submit(*steps()[-1][0].split()[1:], VENV=first_venv)
    assert slurm.wait(job) == ["0:0"], slurm.log(job)
    assert "makespan = 16, which is optimal" in slurm.log(job)


def test_parts(slurm, first_venv):
    job = slurm.submit("jobs/parts.sh", VENV=first_venv)
    assert slurm.wait(job) == ["0:0"], slurm.log(job)
    runs = [load_run(slurm.outputs / f"parts-{job}-{rank}.h5") for rank in range(3)]
    assert [(run.objective["value"], len(run.solution)) for run in runs] == [
        (25, 5),
        (25, 4),
        (25, 5),
    ]


def test_sweep_as_an_array(slurm, first_venv):
    job = slurm.submit("jobs/sweep.sh", VENV=first_venv)
    assert slurm.wait(job) == ["0:0"] * 4, slurm.log(job)
    assert all(f"in part {part} of 4" in slurm.log(job) for part in (1, 2, 3, 4))
    assert len(load_sweep(slurm.outputs / "sweep")) == 72


def test_scaling(slurm, first_venv):
    job = slurm.submit("-n", 3, "jobs/scaling.sh", VENV=first_venv)
    assert slurm.wait(job) == ["0:0"], slurm.log(job)
    table = (slurm.outputs / f"scaling-{job}" / "times.csv").read_text()
    rows = list(csv.DictReader(table.splitlines()))
    assert [row["ranks"] for row in rows] == ["1", "2", "3"]
    assert {(row["status"], row["messages"]) for row in rows} == {
        ("satisfiable", rows[0]["messages"])
    }


def test_scancel_leaves_a_run_that_resumes(slurm, venv, hard):
    job = slurm.submit("-n", 3, "jobs/solve.sh", hard, *ENDLESS["learning"], *OFTEN, VENV=venv)
    path = slurm.outputs / f"solve-{job}.h5"
    wait_for(path.exists, "the first checkpoint")
    slurm.run("scancel", job)
    slurm.wait(job)
    assert load_run(path).stopped_by == "signal", slurm.log(job)
    assert command("resume", path, "--time-limit", 0.1).status == 3


def test_a_lost_rank_ends_the_job(slurm, venv, hard):
    job = slurm.submit("-n", 2, "jobs/solve.sh", hard, *ENDLESS["breakout"], *OFTEN, VENV=venv)
    path = slurm.outputs / f"solve-{job}.h5"
    wait_for(path.exists, "the first checkpoint")
    tasks = [
        line.split() for line in slurm.run("scontrol", "listpids", f"{job}.0").stdout.split("\n")
    ]
    os.kill(next(int(task[0]) for task in tasks if task[-1:] == ["1"]), signal.SIGKILL)
    assert slurm.wait(job) != ["0:0"]
    assert command("resume", path, "--time-limit", 0.1).status == 3


@pytest.mark.timeout(200)
def test_the_long_job_requeues_itself_at_the_time_limit_but_not_when_cancelled(
    slurm, first_venv, hard
):
    """SLURM looks at time limits twice a minute, so its warning takes 3 to 33 seconds."""
    words = ("-n", 2, "-t", 1, "--signal=B:USR1@27", "jobs/long.sh", hard, *ENDLESS["breakout"])
    job = slurm.submit(*words, VENV=first_venv, CHECKPOINT_EVERY=1)
    path = slurm.outputs / f"long-{job}.h5"

    def is_requeued():
        return slurm.facts(job, "Restarts") + slurm.facts(job, "JobState") == ["1", "PENDING"]

    wait_for(is_requeued, "the requeue", 100, pause=0.5)
    first = load_run(path)
    assert first.stopped_by == "signal", slurm.log(job)
    wait_for(lambda: load_run(path).cycles > first.cycles, "the second start", pause=0.2)
    slurm.run("scancel", job)
    slurm.wait(job)
    second = load_run(path)
    assert (second.stopped_by, second.provenance.command[1]) == ("signal", "resume")
    assert second.seconds["solve"] > first.seconds["solve"]
    assert slurm.facts(job, "Restarts") + slurm.facts(job, "JobState") == ["1", "CANCELLED"]


def test_the_wrong_plugin_is_refused_once(slurm, venv, is_open_mpi):
    for plugin in ("none", "pmi2" if is_open_mpi else "pmix"):
        solve = (venv / "bin" / "mpi-discsp", "solve", "inputs/schedule.toml", "-o", "new/run.h5")
        done = slurm.run("srun", "-n", 3, f"--mpi={plugin}", *solve)
        assert (done.returncode, done.stdout) == (2, "")
        assert done.stderr.count("does not match the MPI library") == 1
        assert not (slurm.work / "new").exists()


@pytest.mark.parametrize("place", ["sbatch", "salloc", "srun"])
def test_a_lone_process_inside_a_job_just_works(slurm, first_venv, place):
    line = f"{first_venv}/bin/mpi-discsp solve inputs/meetings.toml --json > {place}.json"
    if place == "sbatch":
        slurm.wait(slurm.submit("-n", 3, "--wrap", line))
    else:
        shell = ["--mpi=pmi2", "--pty", "sh"] * (place == "srun")
        slurm.type_into(f"{line}; exit", place, "-n", "3", *shell)
    answer = json.loads((slurm.work / f"{place}.json").read_text())
    assert (answer["status"], answer["ranks"]) == ("satisfiable", 1)
