import csv

import h5py
import numpy as np
import pytest

from mpi_discsp.errors import InputError
from mpi_discsp.model.check import violated
from mpi_discsp.results.run_file.run import load_run
from tests.support.run_files import HOSTILE, run_file, solved


def test_a_solution_is_given_by_name(tmp_path):
    run = load_run(run_file(tmp_path, "kinds"))
    assert list(run.solution) == ["dig", "pour", "lift", "Größe", "x", "p", "q"]
    assert run.solution["Größe"] in ("red", 2.5)
    assert not len(violated(run.problem.constraints, run.values))
    assert run.core is None
    assert load_run(run_file(tmp_path, "unknown")).solution is None


def test_weights_rise_from_one_to_their_final_values(tmp_path):
    run = load_run(run_file(tmp_path, "graph"))
    history = np.array([run.weights_at(step) for step in range(run.breakouts + 1)])
    assert (history[0] == 1).all()
    np.testing.assert_equal(history[-1], run.weights)
    assert set(np.diff(history, axis=0).max(axis=1)) == {1}
    with pytest.raises(InputError, match="Give 0 to 40"):
        run.weights_at(41)


def test_a_thinned_trace_says_so_and_still_ends_at_the_final_weights(tmp_path):
    rises = dict(solved("graph")[1].increments)
    rises["step"] = -(-rises["step"] // 16) * 16
    exact = load_run(run_file(tmp_path, "graph"))
    thinned = load_run(run_file(tmp_path, "graph", increments=rises, increment_stride=16))
    assert (exact.increments.stride, thinned.increments.stride) == (1, 16)
    for step, shown in (15, 0), (16, 16), (39, 32), (40, 40):
        np.testing.assert_equal(thinned.weights_at(step), exact.weights_at(shown))


def test_parts_are_read_when_asked_for(tmp_path):
    with h5py.File(path := run_file(tmp_path, "graph"), "r+") as file:
        file["search/order"][0] = 99
    with load_run(path) as run:
        assert len(run.weights) == 9
        with pytest.raises(InputError, match="/search/order holds a number outside 0 to 7"):
            _ = run.order
    assert len(run.weights) == 9
    with pytest.raises(InputError, match="closed"):
        _ = run.values


def test_tables_go_into_pandas(tmp_path):
    pytest.importorskip("pandas")
    run = load_run(run_file(tmp_path, "graph"))
    sent = run.counters.to_pandas().groupby("agent")["messages"].sum()
    assert sent.tolist() == run.traffic.to_pandas().groupby("sender")["messages"].sum().tolist()
    assert sent.sum() == run.messages > 0
    assert run.constraints.to_pandas().query("in_core")["name"].tolist() == run.core.constraints
    assert run.variables.to_pandas().query("in_core")["name"].tolist() == run.core.variables
    assert run.cycle_trace.to_pandas()["cycle"].max() == run.cycles


def test_names_stay_text_in_csv(tmp_path):
    load_run(run_file(tmp_path, "hostile")).variables.to_csv(tmp_path / "variables.csv")
    with open(tmp_path / "variables.csv", newline="", encoding="utf-8") as file:
        names = [row["name"] for row in csv.DictReader(file)]
    assert names == [f"'{mark}{HOSTILE}" for mark in "=+-@"]
