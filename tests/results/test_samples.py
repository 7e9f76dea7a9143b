"""Files that earlier releases wrote must open whole."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from mpi_discsp.cli.main import main
from mpi_discsp.formats.hdf5.problem import read_problem_file
from mpi_discsp.model.check import violated
from mpi_discsp.results.run_file.checkpoint import read_checkpoint
from mpi_discsp.results.run_file.run import Run, load_run
from mpi_discsp.runtime import solving
from mpi_discsp.runtime.mpi.communicator import Communicator
from tests.support.run_files import assert_same_problem, every_kind

SAMPLES = Path(__file__).parents[1] / "samples"


def test_the_problem_file_opens():
    assert_same_problem(read_problem_file(SAMPLES / "problem-1.h5"), every_kind())


@pytest.mark.parametrize("status", ["satisfiable", "unsatisfiable", "unknown"])
def test_every_part_of_a_run_file_opens(status):
    run = load_run(SAMPLES / f"run-{status}-1.h5")
    parts = {name: getattr(run, name) for name in dir(Run) if not name.startswith("_")}
    assert run.status == status
    assert (parts["solution"] is None) == (status != "satisfiable")
    assert (parts["core"] is None) == (status != "unsatisfiable")
    np.testing.assert_equal(violated(run.problem.constraints, run.values), run.violated)
    np.testing.assert_equal(run.weights_at(run.breakouts), run.weights)
    assert run.traffic["messages"].sum() == run.messages
    assert main(["show", run.path, "--all"]) == 0


@pytest.mark.parametrize(
    "name", ["unknown-1", "learning-1", "explaining-1", "rows-1", "lowered-2", "lowered-3"]
)
def test_a_stopped_run_continues_to_its_verdict(name):
    problem, options, state, *_ = read_checkpoint(SAMPLES / f"run-{name}.h5")
    unlimited = replace(options, max_messages=None)
    outcome = solving.SolverRun(problem, unlimited, Communicator(), state=state).finish()
    assert (outcome.status, outcome.cores[0].minimal) == ("unsatisfiable", options.explain)


def test_a_stopped_run_continues_to_its_solution():
    problem, options, state, *_ = read_checkpoint(SAMPLES / "run-booleans-1.h5")
    unlimited = replace(options, max_messages=None)
    outcome = solving.SolverRun(problem, unlimited, Communicator(), state=state).finish()
    assert outcome.status == "satisfiable"


@pytest.mark.parametrize(("name", "value"), [("optimising-3", 269), ("relaxing-3", 1)])
def test_a_stopped_optimisation_continues_to_its_optimum(name, value):
    problem, options, state, *_ = read_checkpoint(SAMPLES / f"run-{name}.h5")
    assert any("goal/" in key for key in state)
    unlimited = replace(options, max_messages=None)
    score = solving.SolverRun(problem, unlimited, Communicator(), state=state).finish().score
    assert (score.value, score.optimal) == (value, True)


def test_a_stopped_list_continues_to_its_end(tmp_path):
    path = SAMPLES / "run-listing-3.h5"
    earlier = [*load_run(path).solutions]
    assert main(["resume", str(path), "-o", str(tmp_path / "run.h5")]) == 0
    run = load_run(tmp_path / "run.h5")
    assert (run.solutions[: len(earlier)], run.problem.start[0]) == (earlier, 3)
    assert len({tuple(one.values()) for one in run.solutions}) == len(run.solutions) == 120


@pytest.mark.parametrize("name", ["run-unknown-1.h5", "run-lowered-3.h5"])
def test_a_checkpoint_from_before_random_ties_keeps_the_first_values(tmp_path, name):
    output = tmp_path / "run.h5"
    assert main(["resume", str(SAMPLES / name), "--time-limit", "1", "-o", str(output)]) in (0, 3)
    assert load_run(SAMPLES / name).options.ties == load_run(output).options.ties == "first"
