"""Sweeps as real processes: several ranks, array tasks side by side, signals and kills."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from mpi_discsp.results.sweep.reader import COUNTS, load_sweep
from tests.support.processes import is_alive, wait_for

MPIRUN = shutil.which("mpirun", path=f"{Path(sys.executable).parent}:{os.environ['PATH']}")
TIMEOUT = 60
OPTIONS = '[options]\npreset = "paper"\nagents = 3\n'
QUICK = (
    OPTIONS + '[[problems]]\ngenerate = "coloring"\nvertices = 10\nedges = [10, 30]\ncount = 6\n'
)
# Breakout alone never refutes a flawed graph, so the second block's runs go on until stopped.
ENDLESS = (
    OPTIONS + 'algorithm = "disbo"\ntime_limit = 600\n'
    '[[problems]]\ngenerate = "coloring"\nconnectivity = 1\ncount = 3\n'
    '[[problems]]\ngenerate = "coloring"\nflaw = true\ncount = 5\n'
)

pytestmark = pytest.mark.timeout(2 * TIMEOUT)
needs_mpi = pytest.mark.skipif(MPIRUN is None, reason="there is no mpirun")


@pytest.fixture
def launch(tmp_path):
    started = []

    def launch(text, folder="out", ranks=1, environment=None):
        (spec := tmp_path / f"spec{len(started)}.toml").write_text(text)
        words = [sys.executable, "-m", "mpi_discsp", "sweep", spec, "-o", tmp_path / folder]
        if ranks > 1:  # each rank leaves its process id, for the tests that signal one
            script = f'echo $$ > "{tmp_path}/pid${{PMI_RANK:-$OMPI_COMM_WORLD_RANK}}"; exec "$@"'
            words = [MPIRUN, "-n", str(ranks), "sh", "-c", script, "sh", *words]
        variables = {**os.environ, **(environment or {})}
        started.append(subprocess.Popen(words, env=variables, stdout=subprocess.DEVNULL))
        return started[-1]

    yield launch
    for process in started:
        process.terminate()
        try:
            process.wait(TIMEOUT / 2)
        finally:
            process.kill()


def journal_lines(folder):
    return sum(log.read_bytes().count(b"\n") for log in folder.glob("journal/*.log"))


def await_lines(folder, count):
    deadline = time.monotonic() + TIMEOUT
    while journal_lines(folder) < count:
        assert time.monotonic() < deadline
        time.sleep(0.02)


def child_of(pid):
    found = subprocess.run(["pgrep", "-P", str(pid)], capture_output=True, check=True)
    return int(found.stdout)


def counts(folder):
    columns = load_sweep(folder).columns
    return {name: columns[name].tolist() for name in ("problem", "status", *COUNTS)}


@needs_mpi
def test_ranks_and_array_tasks_give_the_table_of_one_process(launch, tmp_path):
    processes = [launch(QUICK, "alone"), launch(QUICK, "ranks", ranks=3)]
    for task in (1, 2, 3):
        facts = {"ID": task, "MIN": 1, "MAX": 3, "COUNT": 3}
        array = {f"SLURM_ARRAY_TASK_{name}": str(value) for name, value in facts.items()}
        processes.append(launch(QUICK, "array", environment=array))
    assert [process.wait(TIMEOUT) for process in processes] == [0] * 5
    for name in ("ranks", "array"):
        assert counts(tmp_path / name) == counts(tmp_path / "alone")
        assert journal_lines(tmp_path / name) == 12


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1])
def test_a_signal_ends_the_run_in_hand_and_keeps_the_rest(launch, tmp_path, number):
    process = launch(ENDLESS)
    await_lines(tmp_path / "out", 3)
    process.send_signal(number)
    assert process.wait(TIMEOUT) == 3
    assert counts(tmp_path / "out")["status"] == ["satisfiable"] * 3
    assert load_sweep(tmp_path / "out").planned == 8


@needs_mpi
@pytest.mark.parametrize("rank", [0, 2])
def test_a_signal_to_one_rank_stops_all(launch, tmp_path, rank):
    process = launch(ENDLESS, ranks=3)
    await_lines(tmp_path / "out", 3)
    os.kill(int((tmp_path / f"pid{rank}").read_text()), signal.SIGUSR1)
    assert process.wait(TIMEOUT) == 3
    assert len(load_sweep(tmp_path / "out")) == 3


@needs_mpi
def test_rank_0_deals_while_it_is_busy(launch, tmp_path):
    first = '[[problems]]\ngenerate = "coloring"\nflaw = true\nseed = 99\n'
    process = launch(first + ENDLESS, ranks=2)
    await_lines(tmp_path / "out", 3)
    assert process.poll() is None


def test_runs_survive_a_kill(launch, tmp_path):
    process = launch(ENDLESS)
    await_lines(tmp_path / "out", 3)
    child = child_of(process.pid)
    process.kill()
    process.wait(TIMEOUT)
    wait_for(lambda: not is_alive(child), "the child to end with its rank")
    assert launch(ENDLESS.rpartition("[[problems]]")[0]).wait(TIMEOUT) == 0
    assert journal_lines(tmp_path / "out") == len(load_sweep(tmp_path / "out")) == 3


def test_a_crash_fails_one_run_and_the_sweep_goes_on(launch, tmp_path):
    quick = '[[problems]]\ngenerate = "coloring"\nconnectivity = 1\nseed = 50\n'
    process = launch(ENDLESS.replace("count = 5", "count = 1") + quick)
    await_lines(tmp_path / "out", 3)
    time.sleep(0.1)  # A child that dies between two runs fails neither.
    os.kill(child_of(process.pid), signal.SIGKILL)
    assert process.wait(TIMEOUT) == 0
    columns = load_sweep(tmp_path / "out").columns
    assert columns["status"].tolist() == [*["satisfiable"] * 3, "failed", "satisfiable"]
    assert "signal 9" in columns["error"][3] and "memory" in columns["error"][3]
