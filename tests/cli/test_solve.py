import fcntl
import hashlib
import json
import os
import pty
import resource
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from mpi_discsp.cli import job, progress
from mpi_discsp.formats.reading import read_problem
from mpi_discsp.results.run_file.run import load_run
from tests.support.commands import command
from tests.support.processes import PROGRAM, ROOT, TIMEOUT
from tests.support.random_problems import is_solvable

WHEEL = ROOT / "inputs" / "wheel.col"
SOLVABLE, UNSOLVABLE = ((WHEEL, "--colors", k, "--agents", 3) for k in (4, 3))
ENDLESS = (*UNSOLVABLE, "--algorithm", "disbo", "--time-limit")


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))


def process(*words, program=PROGRAM, **how):
    how = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **how}
    return subprocess.run([*program, *map(str, words)], text=True, timeout=TIMEOUT, **how)


def test_the_answer_is_printed_and_stored_under_a_new_name():
    first, second = (command("solve", *SOLVABLE, "--json") for _ in range(2))
    assert (first.status, first.err, first.answer["status"]) == (0, "", "satisfiable")
    assert first.answer["output"] != second.answer["output"]
    assert Path(first.answer["output"]).parent == Path("outputs")
    run = load_run(first.answer["output"])
    assert run.solution == first.answer["solution"]
    assert run.provenance.input_hash == hashlib.sha256(WHEEL.read_bytes()).hexdigest()
    assert command("check", *SOLVABLE[:3], run.path).status == 0
    seconds = first.answer["seconds"]
    assert seconds["total"] >= seconds["read"] + seconds["solve"] > 0


def test_a_stopped_run_says_how_to_go_on():
    ended = command("solve", *UNSOLVABLE, "--max-messages", 10, "-o", "my run.h5")
    assert ended.status == 3
    assert ended.out.startswith("unknown: the message limit")
    assert ended.out.endswith("mpi-discsp resume 'my run.h5'\n")


@pytest.mark.parametrize(
    ("words", "note"),
    [
        ((ROOT / "inputs" / "meetings.toml", "--agents", 2), "--agents was ignored"),
        ((*SOLVABLE, "--algorithm", "disbo"), "stops after 100,000 cycles"),
        ((*SOLVABLE, "--core-output", "core.toml"), "--core-output wrote nothing"),
    ],
)
def test_notes(words, note):
    ended = command("solve", *words, "--json")
    assert ended.status == 0
    assert ended.err == f"note: {ended.answer['notes'][0]}\n"
    assert note in ended.err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("-o", "taken.h5"), "the file exists"),
        (("-o", "taken.h5/run.h5"), "Not a directory"),
        (("-o", ".", "--force"), "not a regular file"),
        (("-o", "-"), "standard output"),
        (("-o", "graph.col", "--force"), "needs this file"),
        (("--core-output", "taken.h5"), "the file exists"),
        (("--core-output", "core.h5", "-o", "core.h5"), "needs this file"),
        (("--core-output", "core.toml", "--cores", 2), "core-2.toml: the file exists"),
        (("--core-output", "core.txt"), "End it with .toml"),
        (("--checkpoint-every", "nan"), "not a number of seconds"),
        (("--json", "--competition"), "not allowed with"),
    ],
)
def test_bad_outputs_are_found_before_solving(monkeypatch, words, cause):
    files = {"taken.h5": "mine", "core-2.toml": "mine", "graph.col": WHEEL.read_text()}
    for name, text in files.items():
        Path(name).write_text(text)
    monkeypatch.delattr("mpi_discsp.runtime.set_up.SetUp.__init__")
    ended = command("solve", "graph.col", "--colors", 3, *words)
    assert (ended.status, ended.out, ended.err.count("\n")) == (2, "", 1)
    assert cause in ended.err
    assert {path.name: path.read_text() for path in Path().rglob("*") if path.is_file()} == files


def test_force_replaces_a_file_and_keeps_it_private():
    Path("run.h5").touch(0o600)
    assert command("solve", *SOLVABLE, "-o", "run.h5", "--force").status == 0
    assert load_run("run.h5").status == "satisfiable"
    assert Path("run.h5").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("after_writes", [0, 1])
def test_a_file_that_another_job_wrote_meanwhile_is_left_alone(monkeypatch, after_writes):
    writes, save = [], job.Job._save

    def save_after_a_rival(self, outcome):
        if len(writes) == after_writes:
            Path("run.h5").write_text("theirs")
        writes.append(save(self, outcome))

    monkeypatch.setattr(job.Job, "_save", save_after_a_rival)
    ended = command("solve", *ENDLESS, 0.2, "--checkpoint-every", 0.01, "-o", "run.h5", "--json")
    assert (ended.status, Path("run.h5").read_text()) == (2, "theirs")
    assert ended.answer["output"] in ended.err
    assert load_run(ended.answer["output"]).stopped_by == "time"
    assert len(list(Path().iterdir())) == 2


def test_without_hard_links_or_locks(monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(os, "link", refuse)
    assert command("solve", *ENDLESS, 0.05, "--checkpoint-every", 0.01, "-o", "run.h5").status == 3
    with open("run.h5") as locked:
        fcntl.flock(locked, fcntl.LOCK_EX)  # so HDF5's own lock would fail
        assert command("resume", "run.h5", "--time-limit", 0).status == 3


def test_on_a_full_disk_the_answer_is_printed_and_the_earlier_file_kept():
    Path("run.h5").write_text("earlier")
    done = process(
        *("solve", *ENDLESS, 0.2, "--checkpoint-every", 0.05, "--json", "-o", "run.h5", "--force"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
    )
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["stopped_by"], answer["output"]) == (2, "time", None)
    assert "solving goes on without this checkpoint" in done.stderr
    assert done.stderr.splitlines()[-1].startswith("error: run.h5: cannot write the file")
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("run.h5", "earlier")]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_the_run_file_is_written_when_the_answer_cannot_be_printed():
    with open("/dev/full", "w") as full:
        done = process("solve", *SOLVABLE, "-o", "run.h5", stdout=full)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert load_run("run.h5").status == "satisfiable"


def test_the_core_is_a_problem_without_a_solution():
    ended = command("solve", *UNSOLVABLE, "--core-output", "core.toml", "--json")
    assert (ended.status, ended.answer["core_files"]) == (0, ["core.toml"])
    core = read_problem(["core.toml"])
    assert sorted(core.variable_names) == sorted(ended.answer["core"]["variables"])
    assert not is_solvable(core)


def test_several_cores_get_numbered_files():
    Path("two.col").write_text("p edge 6 6\ne 1 2\ne 2 3\ne 1 3\ne 4 5\ne 5 6\ne 4 6\n")
    owners = ("--agents", 2, "--partition", "blocks")
    words = ("two.col", "--colors", 2, *owners, "--cores", 2, "--core-output", "core.xml.gz")
    files = command("solve", *words, "--json").answer["core_files"]
    assert files == ["core-1.xml.gz", "core-2.xml.gz"]
    names = [list(read_problem([file]).variable_names) for file in files]
    assert names == [["v1", "v2", "v3"], ["v4", "v5", "v6"]]


@pytest.mark.parametrize(
    ("words", "line"), [(SOLVABLE, "SATISFIABLE"), (UNSOLVABLE, "UNSATISFIABLE")]
)
def test_competition_lines(words, line):
    lines = command("solve", *words, "--competition").out.splitlines()
    assert lines[0] == f"s {line}"
    assert {text.split()[0] for text in lines[1:]} == ({"c", "v"} if words is SOLVABLE else {"c"})


def test_a_log_gets_timed_lines_unless_quiet(monkeypatch):
    monkeypatch.setattr(job, "TICK_SECONDS", 0)
    monkeypatch.setattr(progress, "_FIRST_LOG_SECONDS", 0.01)
    lines = command("solve", *ENDLESS, 0.3).err.split("\n")[:-1]
    assert 1 <= len(lines) <= 6
    assert all(line.isprintable() and " s] breakout: " in line for line in lines)
    assert command("solve", *ENDLESS, 0.1, "--quiet").err == ""


def test_a_terminal_gets_one_line_that_is_cleared():
    screen, terminal = pty.openpty()
    process("solve", *ENDLESS, 0.8, stderr=terminal, env={**os.environ, "TERM": "xterm"})
    os.close(terminal)
    shown = b""
    with open(screen, "rb", 0) as file, suppress(OSError):
        while data := file.read(4096):
            shown += data
    assert b"breakout: " in shown and b"\n" not in shown
    assert shown.endswith(b"\r\x1b[K")


def test_a_lone_solve_loads_only_what_it_needs():
    done = process(
        *("solve", WHEEL, "--colors", 4),
        program=(sys.executable, "-X", "importtime", *PROGRAM[1:]),
        env={**os.environ, "SLURM_JOB_ID": "1", "SLURM_NTASKS": "5", "SLURM_PROCID": "0"},
    )
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0 and "h5py" in loaded
    assert not loaded & {"mpi4py", "pymetis", "yaml", "matplotlib", "pandas", "numpy.ma"}


def test_a_launcher_without_an_mpi_library_is_told_so():
    environment = {**os.environ, "PMI_SIZE": "2", "PMI_RANK": "0"}
    Path("mpi4py.py").write_text("raise RuntimeError('cannot load MPI library')")
    done = process("solve", *SOLVABLE, env=environment)
    assert done.returncode == 2
    assert "no MPI library could be loaded" in done.stderr
    assert json.loads(process("doctor", "--json").stdout)["mpi"] is None
