"""The sweep command in one process: its table, and what a second start does."""

import csv
from contextlib import nullcontext

import numpy as np
import pytest

from mpi_discsp.agent.options import Options
from mpi_discsp.cli.main import main
from mpi_discsp.experiments import sweep
from mpi_discsp.experiments.generators.coloring import Coloring
from mpi_discsp.experiments.sources import Generated
from mpi_discsp.experiments.spec import Spec
from mpi_discsp.results.sweep.reader import COUNTS, load_sweep
from mpi_discsp.runtime import solving
from mpi_discsp.runtime.control.signals import Stop
from mpi_discsp.runtime.mpi.communicator import Communicator
from mpi_discsp.runtime.solving import solve

OPTIONS = '[options]\npreset = "paper"\nagents = 3\nmax_messages = 3000\n'
GRAPHS = '[[problems]]\ngenerate = "coloring"\nvertices = 10\nedges = [10, 30]\ncount = 2\n'
SPEC = OPTIONS + GRAPHS
FILES = OPTIONS + '[[problems]]\nfiles = "*.col"\ncolors = 2\n'


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Starts a sweep without a child process, and returns the problems that it solved."""

    def start(text, *words, status=0):
        solved = []
        monkeypatch.setattr(solving, "solve", lambda p, o: solved.append(p.title) or solve(p, o))
        (spec := tmp_path / "spec.toml").write_text(text)
        assert main(["sweep", str(spec), "-o", str(tmp_path / "out"), *words]) == status
        return solved

    monkeypatch.setattr(sweep, "Worker", lambda work, _: nullcontext(lambda job, _: work(job)))
    monkeypatch.delenv("SLURM_ARRAY_TASK_ID", raising=False)
    return start


def test_rows_hold_what_solve_measures(start, tmp_path):
    start(f"seeds = [5]\n{SPEC}")
    table = load_sweep(tmp_path / "out")
    assert (len(table), table.planned, table.parameters[0]) == (4, 4, "edges")
    for row in table.to_pandas().itertuples():
        problem = Coloring(vertices=10, edges=row.edges).generate(row.problem_seed)
        outcome = solve(problem, Options(preset="paper", agents=3, max_messages=3000, seed=5))
        for name in ("status", "stopped_by", *COUNTS):
            assert getattr(row, name) == getattr(outcome, name)
    with open(tmp_path / "out/sweep.csv", newline="") as file:
        messages = [int(row["messages"]) for row in csv.DictReader(file)]
    assert messages == table.columns["messages"].tolist()


def test_a_second_start_does_only_what_is_new(start, tmp_path):
    assert len(start(SPEC)) == 4
    assert start(SPEC) == []
    assert len(start(f"seeds = 2\n{SPEC}")) == 4
    assert len(load_sweep(tmp_path / "out")) == 8


def test_changed_options_inherit_no_row_and_lose_none(start, tmp_path, capsys):
    start(SPEC)
    assert len(start(SPEC.replace("3000", "5"))) == 4
    assert "left out of the table: 4" in capsys.readouterr().err
    assert load_sweep(tmp_path / "out").columns["status"].tolist() == ["unknown"] * 4
    assert start(SPEC) == []


def test_a_torn_or_garbled_line_is_run_again(start, tmp_path):
    start(SPEC)
    before = load_sweep(tmp_path / "out").columns["checks"].tolist()
    (log,) = (tmp_path / "out/journal").glob("*.log")
    log.write_bytes(log.read_bytes().replace(b'"checks": ', b'"checks": 1', 1)[:-9] + bytes(50))
    (tmp_path / "out/sweep.h5").write_bytes(b"half a table")
    assert len(start(SPEC)) == 2
    assert load_sweep(tmp_path / "out").columns["checks"].tolist() == before


def test_a_bad_file_is_recorded_and_run_again_once_mended(start, tmp_path, capsys):
    (tmp_path / "bad.col").write_text("p edge 2 1\ne 1 7\n")
    (tmp_path / "good.col").write_text("p edge 3 1\ne 1 2\n")
    start(FILES)
    columns = load_sweep(tmp_path / "out").columns
    assert columns["status"].tolist() == ["failed", "satisfiable"]
    assert "line 2: there is no vertex 7" in columns["error"][0]
    assert "failed runs: 1" in capsys.readouterr().err
    (tmp_path / "bad.col").write_text("p edge 4 1\ne 1 2\n")
    assert start(FILES) == ["bad"]


def test_a_fault_is_recorded_and_repeated_on_request(start, tmp_path, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr(Coloring, "draw", lambda *_: 1 // 0)
        start(SPEC)
    assert load_sweep(tmp_path / "out").columns["error"][0].startswith("ZeroDivisionError")
    assert start(SPEC) == []
    assert len(start(SPEC, "--retry-failed")) == 4
    assert "failed" not in load_sweep(tmp_path / "out").columns["status"]


def test_run_files_are_made_when_asked_for_and_when_lost(start, tmp_path):
    start(SPEC)
    assert len(start(f"run_files = true\n{SPEC}")) == 4
    files = [tmp_path / "out" / x for x in load_sweep(tmp_path / "out").columns["run_file"]]
    assert [main(["check", str(file), str(file)]) for file in files[:2]] == [0, 0]
    files[0].unlink()
    assert len(start(f"run_files = true\n{SPEC}")) == 1


def test_a_slow_writer_does_not_bury_the_fuller_table(start, tmp_path, monkeypatch):
    write = sweep.write_sweep

    def overtaken(*arguments):
        monkeypatch.setattr(sweep, "write_sweep", write)
        start(SPEC, "--part", "2/2")
        write(*arguments)

    monkeypatch.setattr(sweep, "write_sweep", overtaken)
    assert len(start(SPEC, "--part", "1/2")) == 2
    assert len(load_sweep(tmp_path / "out")) == 4


def test_a_table_without_its_journal_is_not_replaced(start, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/sweep.csv").write_text("mine")
    assert start(SPEC, status=2) == []
    assert (tmp_path / "out/sweep.csv").read_text() == "mine"


def test_a_journal_that_cannot_grow_ends_the_sweep_with_an_error(start, monkeypatch, capsys):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("mpi_discsp.results.sweep.journal._SYNC_SECONDS", -1)
    monkeypatch.setattr("os.fsync", full)
    assert len(start(SPEC, status=2)) == 1
    assert "No space left" in capsys.readouterr().err


def test_runs_without_agents_are_pointed_out(start, capsys):
    start(SPEC.replace("agents = 3\n", ""))
    assert "runs with one agent, so no messages: 4" in capsys.readouterr().err


def test_numpy_scalars_give_the_same_runs_as_plain_numbers(start, tmp_path):
    def swept(whole, real, truth):
        graphs = Coloring(vertices=whole(100), connectivity=real(2.1), planted=truth(True))
        variants = {"v": {"agents": whole(3), "time_limit": real(60.1)}}
        spec = Spec("", "", [Generated(graphs, whole(1))], variants, [whole(2)], run_files=True)
        return sweep.run_sweep(lambda: spec, sweep.Launch(tmp_path), Communicator(), Stop())

    tally = swept(np.int8, np.float32, np.bool_)
    assert (tally.made, tally.failed) == (1, 0)
    assert load_sweep(tmp_path).variants == {"v": {"agents": 3, "time_limit": 60.1}}
    assert swept(int, float, bool).made == 0
