"""The table of a sweep is read back as it was written."""

import csv
import shutil
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

from mpi_discsp.errors import InputError
from mpi_discsp.results.sweep.journal import Journal
from mpi_discsp.results.sweep.reader import is_sweep, load_sweep
from mpi_discsp.results.sweep.writer import Heading, write_sweep

SAMPLES = Path(__file__).parent / "samples"
HEADING = Heading("title", "spec", {"a": {"cycles": 3}}, 5)
ROWS = [
    {"problem": "=1+1\x1b", "status": "unknown", "messages": 7, "tasks": 2, "density": 0.5},
    {"problem": "gr\udcf6ße\0", "status": "failed", "error": "why", "tasks": 2},
]


def test_what_is_missing_stays_missing(tmp_path):
    write_sweep(tmp_path, ROWS, HEADING)
    table = load_sweep(tmp_path)
    assert (len(table), table.planned, table.variants) == (2, 5, HEADING.variants)
    assert table.parameters[:2] == ("density", "tasks")
    assert table.columns["messages"].tolist() == [7, -1]
    assert np.isnan(table.columns["density"]).tolist() == [False, True]
    assert table.to_pandas()["messages"].mean() == 7


def test_names_stay_text(tmp_path):
    write_sweep(tmp_path, ROWS, HEADING)
    with open(tmp_path / "sweep.csv", newline="", encoding="utf-8") as file:
        names = [row["problem"] for row in csv.DictReader(file)]
    assert names == ["'=1+1\\x1b", "gr\\udcf6ße\\x00"]
    assert load_sweep(tmp_path).columns["problem"][0] == "=1+1\x1b"


def test_a_full_disk_is_one_error_and_keeps_the_earlier_table(tmp_path):
    script = """if True:
        import pathlib, resource, sys
        from mpi_discsp.errors import InputError
        from mpi_discsp.results.sweep.writer import Heading, write_sweep
        rows = [{"problem": f"p{i}", "status": "unknown"} for i in range(1000)]
        for limit in (0, 100, 5000, 100_000):
            resource.setrlimit(resource.RLIMIT_FSIZE, (limit, 100_000))
            try:
                write_sweep(pathlib.Path(sys.argv[1]), rows, Heading("", "", {}, 1000))
            except InputError as error:
                print(error.remedy)
    """
    write_sweep(tmp_path, ROWS, HEADING)
    command = [sys.executable, "-Bc", script, tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stderr, done.stdout.count("Free some space")) == (0, "", 4)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["sweep.csv", "sweep.h5"]
    assert len(load_sweep(tmp_path)) == len(ROWS)


def test_a_table_may_be_empty(tmp_path):
    write_sweep(tmp_path, [], HEADING)
    assert load_sweep(tmp_path / "sweep.h5").to_pandas().shape == (0, 17)


def test_the_first_format_still_opens(tmp_path):
    table = load_sweep(SAMPLES / "sweep-1.h5")
    assert table.to_pandas().shape == (2, 23)
    assert table.columns["status"].tolist() == ["satisfiable", "unsatisfiable"]
    assert table.columns["edges"].tolist() == [5, 15]
    journal = Journal(tmp_path)
    journal.close()
    shutil.copy(SAMPLES / "sweep-1.log", tmp_path / "journal")
    messages = [row["messages"] for row in journal.read().values()]
    assert messages == table.columns["messages"].tolist()


@pytest.mark.parametrize(
    ("harm", "complaint"),
    [
        (lambda file: file.attrs.update(format_version=99), "later release"),
        (lambda file: file.attrs.update(kind="run"), "not the table"),
        (lambda file: file.attrs.update(variants="{"), "damaged"),
        (lambda file: file["runs"].pop("status"), "damaged"),
    ],
)
def test_a_foreign_or_damaged_table_is_refused(tmp_path, harm, complaint):
    write_sweep(tmp_path, ROWS, HEADING)
    with h5py.File(tmp_path / "sweep.h5", "r+") as file:
        harm(file)
    with pytest.raises(InputError, match=complaint):
        len(load_sweep(tmp_path))


def test_other_things_are_no_sweep(tmp_path):
    with pytest.raises(InputError, match="no sweep table"):
        load_sweep(tmp_path)
    assert is_sweep(tmp_path) and is_sweep(SAMPLES / "sweep-1.h5")
    assert not is_sweep(__file__)
