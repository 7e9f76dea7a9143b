"""The public interface, and the examples that document it."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import mpi_discsp
from mpi_discsp import InputError, Model, load_run, read, solve

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")


def two_meetings():
    model = Model()
    model.variable("review", ["mon", "tue"], agent="design")
    model.variable("launch", ["tue"], agent="sales")
    model.require("review != launch")
    return model


@pytest.mark.parametrize("code", re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL), ids=len)
def test_the_examples_run(code, tmp_path):
    (tmp_path / "inputs").symlink_to(ROOT / "inputs")
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, timeout=60
    )
    assert done.returncode == 0, done.stderr.decode()


def test_every_public_name_exists_and_is_documented():
    for name in mpi_discsp.__all__:
        assert getattr(mpi_discsp, name).__name__ == name
        assert f"`{name}" in PAGE


def test_a_run_file_is_written_only_on_request_and_never_replaced_silently(tmp_path):
    assert solve(two_meetings()).output is None
    result = solve(two_meetings(), output=tmp_path / "run.h5")
    assert result.solution == {"review": "mon", "launch": "tue"} == load_run(result.output).solution
    with pytest.raises(InputError, match="exists"):
        solve(two_meetings(), output=tmp_path / "run.h5")


@pytest.mark.parametrize(
    ("options", "remedy"),
    [({"presets": "paper"}, "'preset'"), ({"preset": "papr"}, "'paper'"), ({"seed": -1}, "from 0")],
)
def test_a_bad_option_is_refused_with_a_remedy(options, remedy):
    with pytest.raises(InputError, match=remedy):
        solve(two_meetings(), **options)


def test_numpy_scalars_count_as_the_numbers_that_they_stand_for(tmp_path):
    given = {"seed": np.uint64(3), "agents": np.int8(2), "breakouts": np.array(4)}
    given |= {"time_limit": np.float32(60.1), "explain": np.True_, "preset": np.str_("paper")}
    problem = read(ROOT / "inputs" / "wheel.col", colors=np.int8(127))
    options = load_run(solve(problem, output=tmp_path / "run.h5", **given).output).options
    kept = [repr(getattr(options, name)) for name in given]
    assert kept == ["3", "2", "4", "60.1", "True", "'paper'"]
    assert [len(domain) for domain in problem.domains] == [127]


@pytest.mark.parametrize("seed", [np.float64(1.5), np.True_, np.arange(2), np.timedelta64(1, "ns")])
def test_numpy_values_that_are_no_whole_number_are_refused(seed):
    with pytest.raises(InputError, match="whole number"):
        solve(two_meetings(), seed=seed)
