import hashlib
import json
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import h5py
import numpy as np
import pytest

from mpi_discsp.errors import InputError
from mpi_discsp.formats.hdf5.problem import read_problem_file, write_problem_file
from mpi_discsp.results.provenance import Provenance, default_path
from mpi_discsp.results.run_file.checkpoint import read_checkpoint
from mpi_discsp.results.run_file.run import load_run, outcome_of
from mpi_discsp.results.run_file.writer import write_run
from mpi_discsp.runtime.outcome import Core, Outcome, Suspect
from tests.support.run_files import assert_same_problem, run_file, solved

STATE = {"a": np.arange(3), "a/b%2F": np.ones((2, 9000), np.int32), "none": np.empty(0, np.int8)}


@pytest.mark.parametrize("case", ["satisfiable", "unsatisfiable", "unknown", "graph", "empty"])
def test_an_outcome_comes_back_whole(case, tmp_path):
    problem, outcome = solved(case)
    path = run_file(tmp_path, case)
    found = outcome_of(load_run(path))
    for name in {field.name for field in fields(Outcome)} - {"state"}:
        ours, theirs = getattr(found, name), getattr(outcome, name)
        if name in ("cores", "suspects"):
            ours, theirs = list(map(vars, ours)), list(map(vars, theirs))
        np.testing.assert_equal(dict(ours) if hasattr(ours, "keys") else ours, theirs, name)
    assert_same_problem(read_problem_file(path), problem)


def test_several_cores_and_suspects_stay_apart(tmp_path):
    cores = Core(np.array([0, 1]), np.array([0]), True), Core(np.array([3]), np.array([1, 2]))
    suspects = (Suspect(np.array([2]), np.array([4]), 9, 7),)
    run = load_run(run_file(tmp_path, "unsatisfiable", cores=cores, suspects=suspects))
    assert [(core.variables, core.constraints, core.minimal) for core in run.cores] == [
        (["beams", "trusses"], ["crane"], True),
        (["roof"], ["beams before roof", "beams ends by 8"], False),
    ]
    assert [(one.constraints, one.proven) for one in run.suspects] == [
        (["boiler ends by 8"], False)
    ]


@pytest.mark.parametrize("case", ["satisfiable", "unsatisfiable", "unknown"])
def test_plain_h5py_finds_the_promised_names(case, tmp_path):
    with h5py.File(run_file(tmp_path, case)) as file:
        assert (file.attrs["status"], file.attrs["format_version"]) == (case, 1)
        assert json.loads(file.attrs["options"])["preset"] == "paper"
        assert file["problem/variable_names"].asstr()[1] == "trusses"
        assert file["problem/owner"][:].tolist() == [0, 1, 0, 1]
        assert file["problem/scopes"][slice(*file["problem/scope_offsets"][1:3])].tolist() == [0, 3]
        assert file["solution/values"].shape == (4,)
        assert file["solution/values"].attrs["is_solution"] == (case == "satisfiable")
        assert file["breakout/weights"].shape == (5,)
        assert set(file["search/order"]) <= {0, 1, 2, 3}


def test_an_existing_file_is_kept(tmp_path):
    (path := tmp_path / "run.h5").write_text("earlier")
    with pytest.raises(InputError, match="exists"):
        write_run(path, *solved("graph"), Provenance())
    assert path.read_text() == "earlier"


def test_a_full_disk_is_one_error_and_harms_nothing(tmp_path):
    script = """if True:
        import os, resource, sys
        from tests.support.run_files import *
        from mpi_discsp.errors import InputError
        problem, outcome = solved("graph")
        outcome = replace(outcome, state={"large": np.arange(100_000)})
        write_run(sys.argv[1], problem, outcome, Provenance())
        size = os.path.getsize(sys.argv[1])
        for limit in (0, 100, 5000, size // 2, size - 100):
            resource.setrlimit(resource.RLIMIT_FSIZE, (limit, size))
            try:
                write_run(sys.argv[1], problem, outcome, Provenance(host="x"), force=True)
            except InputError as error:
                print(error.cause)
    """
    command, root = [sys.executable, "-Bc", script, tmp_path / "run.h5"], Path(__file__).parents[2]
    done = subprocess.run(command, capture_output=True, text=True, cwd=root, timeout=60)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.count("cannot write the file") == 5
    assert [path.name for path in tmp_path.iterdir()] == ["run.h5"]
    assert read_checkpoint(tmp_path / "run.h5")[3].host != "x"


def test_a_checkpoint_keeps_the_state_and_the_partition(tmp_path):
    path = run_file(tmp_path, "graph", state=STATE)
    problem, options, state, provenance, _ = read_checkpoint(path)
    np.testing.assert_equal({key: state[key] for key in STATE}, STATE)
    assert [state[key].dtype for key in STATE] == [array.dtype for array in STATE.values()]
    np.testing.assert_equal(problem.owner, solved("graph")[1].owner)
    assert (options, provenance.command[1]) == (solved("graph")[1].options, "solve")


@pytest.mark.parametrize("name", ["checkpoint/a", "problem/owner", "problem/parameters"])
def test_an_edited_checkpoint_is_refused(name, tmp_path):
    path = run_file(tmp_path, "graph", state=STATE)
    with h5py.File(path, "r+") as file:
        file[name][0] += 1
    with pytest.raises(InputError, match="changed after"):
        read_checkpoint(path)


def test_only_a_stopped_run_can_be_continued(tmp_path):
    write_problem_file(solved("graph")[0], tmp_path / "problem.h5")
    with pytest.raises(InputError, match="not a run file"):
        read_checkpoint(tmp_path / "problem.h5")
    with pytest.raises(InputError, match="finished: the problem is satisfiable"):
        read_checkpoint(run_file(tmp_path, "satisfiable"))
    with pytest.raises(InputError, match="nothing to continue"):
        read_checkpoint(run_file(tmp_path, "unknown", state={}))


def test_provenance_names_the_input_and_the_job(tmp_path, monkeypatch):
    monkeypatch.setenv("SLURM_JOB_ID", "4711")
    (source := tmp_path / "a b.col").write_bytes(b"p edge 0 0\n")
    provenance = Provenance.of(["mpi-discsp", "solve", "a b.col", "\udcff"], [source], 0.5)
    write_run(tmp_path / "run.h5", *solved("empty"), provenance)
    assert load_run(tmp_path / "run.h5").provenance == provenance
    with h5py.File(tmp_path / "run.h5") as file:
        assert file.attrs["input_hash"] == hashlib.sha256(source.read_bytes()).hexdigest()
        assert file.attrs["slurm_job_id"] == "4711"
        assert file.attrs["command"].startswith("mpi-discsp solve 'a b.col'")
    assert Provenance.of([], [tmp_path / "gone.col"]).input_hash == ""


def test_default_names_differ_within_a_second():
    paths = {default_path("../some where/my graph.col.gz") for _ in range(1000)}
    assert len(paths) == 1000
    assert all(path.match("outputs/my_graph-*.h5") for path in paths)
    assert default_path("-").name.startswith("run-")
