"""Runs in which each rank has only its own part: answers, files, signals and kills."""

import json
import os
import shutil
import signal
import subprocess
import sys

import h5py
import pytest

from mpi_discsp import load_run
from tests.support.commands import command
from tests.support.processes import (
    ENDLESS,
    MPIRUN,
    OPEN_MPI,
    PROGRAM,
    ROOT,
    TIMEOUT,
    needs_mpi,
    wait_for,
)

pytestmark = needs_mpi

FIRMS = ROOT / "inputs" / "firms"
PRIVATE = [("survey", "excavator"), ("weld_beams", "workshop"), ("gutters", "roofers")]


def in_colon_form(commands):
    words = [word for own in commands for word in (":", "-n", 1, *PROGRAM, *own)][1:]
    how = {"env": OPEN_MPI | dict(os.environ), "cwd": ROOT, "timeout": TIMEOUT}
    return subprocess.run([MPIRUN, *map(str, words)], capture_output=True, text=True, **how)


@pytest.fixture(scope="module")
def firms(tmp_path_factory):
    runs = [tmp_path_factory.mktemp("firm") / "run.h5" for _ in range(3)]
    commands = [["solve", "--own", FIRMS / f"{r}.toml", "-o", run] for r, run in enumerate(runs)]
    commands[0] += ["--explain", "--json"]
    ended = in_colon_form(commands)
    assert ended.returncode == 0, ended.stderr
    return runs, json.loads(ended.stdout)


def test_seeded_problems_agree_with_brute_force(launch, tmp_path):
    job = launch(3, tmp_path, 0, 10, program=(sys.executable, "-m", "tests.support.parts"))
    assert (job.wait(110), job.out) == (0, "10 seeds agree with brute force\n"), job.err


def test_rank_0_prints_the_verdict_and_its_own_part(firms):
    _, answer = firms
    assert (answer["objective"]["value"], answer["objective"]["optimal"]) == (25, True)
    assert list(answer["solution"]) == ["survey", "dig", "drains", "footings", "slab"]
    assert answer["core"]["minimal"] and "dig before footings" in answer["core"]["constraints"]


def test_each_file_has_its_own_secrets_only(firms, tmp_path):
    pytest.importorskip("matplotlib")
    for rank, path in enumerate(firms[0]):
        page = tmp_path / f"{rank}.html"
        assert command("report", path, "-o", page).status == 0
        texts = path.read_bytes(), command("show", path, "--all").out.encode(), page.read_bytes()
        for owner, (task, resource) in enumerate(PRIVATE):
            assert [task.encode() in text for text in texts] == [owner == rank] * 3
            assert (resource.encode() in texts[0]) == (owner == rank)


def test_all_files_merge_into_an_ordinary_run(firms, tmp_path):
    whole = tmp_path / "whole.h5"
    assert command("merge", *firms[0][::-1], "-o", whole) == (0, "", "")
    assert "14 variables, 31 constraints; makespan = 25" in command("check", whole, whole).out
    again = command("solve", whole, "-o", tmp_path / "again.h5", "--json").answer
    assert again["objective"]["value"] == 25
    assert load_run(whole).messages == firms[1]["messages"]


def test_some_files_merge_into_a_part(firms, tmp_path):
    ended = command("merge", *firms[0][:2], "-o", tmp_path / "two.h5")
    assert (ended.status, ended.err) == (0, "note: the result is still a part: it lacks roofing\n")
    assert len(load_run(tmp_path / "two.h5").solution) == 9


@pytest.mark.parametrize("name", ["solve", "convert", "split"])
def test_a_part_is_never_taken_for_a_whole_problem(firms, tmp_path, name):
    for path in (FIRMS / "0.toml", firms[0][0]):
        ended = command(name, path, "-o", tmp_path / "out.h5")
        assert ended.status == 2 and "only a part of a problem" in ended.err


def test_merge_refuses_what_does_not_belong_together(firms, launch, tmp_path):
    first, second, _ = firms[0]
    assert (
        launch(3, "solve", "--own", FIRMS / "{rank}.toml", "-o", tmp_path / "{rank}.h5").wait() == 0
    )
    command("solve", ROOT / "inputs" / "meetings.toml", "-o", tmp_path / "whole.h5")
    shutil.copy(second, tmp_path / "edited.h5")
    with h5py.File(tmp_path / "edited.h5", "r+") as file:
        file["solution/values"][:] = 0
    for other, cause in [
        (tmp_path / "1.h5", "are from different runs"),
        (first, "both have the part of 'groundwork'"),
        (tmp_path / "whole.h5", "the file of a whole run"),
        (tmp_path / "edited.h5", "do not make the solution"),
    ]:
        ended = command("merge", first, other, "-o", tmp_path / "out.h5")
        assert ended.status == 2 and cause in ended.err
    assert not (tmp_path / "out.h5").exists()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--own", FIRMS / "1.toml", "--sede", 1], "unrecognized arguments"),
        (["--own", FIRMS / "1.toml", "--seed", 1], "ranks 0 and 1 differ in --seed"),
        ([ROOT / "inputs" / "meetings.toml"], "and rank 1 `solve`"),
    ],
)
def test_one_rank_s_mistake_stops_all(tmp_path, words, cause):
    first = ["solve", "--own", FIRMS / "0.toml", "-o", tmp_path / "0.h5"]
    ended = in_colon_form([first, ["solve", *words, "-o", tmp_path / "1.h5"]])
    assert ended.returncode == 2 and ended.stderr.count(cause) == 1


@pytest.fixture
def endless(hard, tmp_path):
    assert command("split", hard, "-o", tmp_path / "parts").status == 0
    return "solve", "--own", tmp_path / "parts" / "{rank}.toml", *ENDLESS["breakout"]


@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_a_signal_to_one_rank_leaves_a_set_that_resumes(launch, endless, tmp_path, name):
    runs = tmp_path / "run{rank}.h5"
    job = launch(5, *endless, "--checkpoint-every", 0.05, "-o", runs)
    wait_for(lambda: (tmp_path / "run4.h5").exists(), "the first checkpoint")
    wait_for(lambda: any(tmp_path.glob("*.next")), "a later one to be written", pause=0.001)
    os.kill(job.pids[3], getattr(signal, name))
    status = job.wait()
    assert status == 3 if name == "SIGTERM" else status != 0
    later = launch(5, "resume", runs, "--time-limit", 0.1)
    assert later.wait() == 3, later.err
    assert len({load_run(tmp_path / f"run{rank}.h5").cycles for rank in range(5)}) == 1


def test_a_save_that_was_cut_short_anywhere_is_resumed_as_a_whole(launch, tmp_path):
    def run(*words):
        job = launch(3, *words, "--json")
        return job.wait(), job.out and json.loads(job.out)["messages"]

    solve = "solve", "--own", FIRMS / "{rank}.toml", "--max-messages"
    old, new, cut = (tmp_path / name / "{rank}.h5" for name in ("old", "new", "cut"))
    counts = [run(*solve, limit, "-o", path)[1] for limit, path in ((30, old), (90, new))]
    assert counts[0] < counts[1]
    # The number of ranks that had written their next file, and that had renamed it.
    for written, renamed, expected in [(2, 0, counts[0]), (3, 1, counts[1])]:
        shutil.rmtree(cut.parent, ignore_errors=True)
        shutil.copytree(old.parent, cut.parent)
        for rank in range(written):
            name = f"{rank}.h5" if rank < renamed else f"{rank}.h5.next"
            shutil.copy(new.parent / f"{rank}.h5", cut.parent / name)
        files = [cut.parent / f"{rank}.h5" for rank in range(3)]
        assert command("merge", *files, "-o", tmp_path / "whole.h5", "--force").status == 0
        assert load_run(tmp_path / "whole.h5").messages == expected
        assert run("resume", "--own", cut, "--max-messages", expected) == (3, expected)
        assert sorted(cut.parent.iterdir()) == files
    assert run("resume", cut)[0] == 0
    alone = command("resume", old.parent / "0.h5")
    assert alone.status == 2 and "Start 3 ranks" in alone.err


def test_parties_replan_and_list_from_their_own_files(launch, tmp_path):
    shutil.copytree(FIRMS, tmp_path / "parts")
    for path in (tmp_path / "parts").iterdir():
        path.write_text(path.read_text().replace('minimize = "makespan"', ""))
    solve = (
        "solve",
        "--own",
        tmp_path / "parts" / "{rank}.toml",
        "-o",
        tmp_path / "{rank}.h5",
        "--force",
    )
    plans = tmp_path / "{rank}.csv"
    assert launch(3, *solve, "--solutions", 5, "--solution-output", plans).wait() == 0
    assert [len(load_run(tmp_path / f"{rank}.h5").solutions) for rank in range(3)] == [5] * 3
    job = launch(3, *solve, "--start", plans, "--json")
    assert (job.wait(), json.loads(job.out)["messages"]) == (0, 0), job.err
    path = tmp_path / "parts" / "2.toml"
    path.write_text(
        path.read_text().replace(
            "gutters = { duration = 2", "gutters = { release = 37, duration = 2"
        )
    )
    assert launch(3, *solve, "--start", plans).wait() == 0
    assert command("merge", *tmp_path.glob("?.h5"), "-o", tmp_path / "whole.h5").status == 0
    assert command("show", tmp_path / "whole.h5", "--json").answer["moved"] == ["gutters"]


def test_the_stored_set_merges_and_resumes(launch, tmp_path):
    folder = shutil.copytree(ROOT / "tests" / "samples" / "firms-3", tmp_path / "firms")
    assert command("merge", *folder.iterdir(), "-o", tmp_path / "whole.h5").status == 0
    assert load_run(tmp_path / "whole.h5").problem.size == 14
    job = launch(3, "resume", folder / "{rank}.h5", "--json")
    assert (job.wait(), json.loads(job.out)["objective"]["value"]) == (0, 25), job.err
