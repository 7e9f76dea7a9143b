"""Flexible job shops, Taillard's layout, projects with modes and projects with time lags."""

import pytest

import mpi_discsp
from tests.support.formats import SAMPLES, as_toml, constraint_names, read_text, refusal


def sample(extension):
    return (SAMPLES / f"small.{extension}").read_text()


@pytest.mark.parametrize(
    ("extension", "least"), [("fjs", 5), ("mm", 4), ("sch", 6), ("taillard", 7)]
)
def test_the_least_makespan(extension, least):
    for deadline, status in (least, "satisfiable"), (least - 1, "unsatisfiable"):
        assert mpi_discsp.solve(read_text(sample(extension), deadline=deadline)).status == status


def test_names_follow_the_file():
    assert read_text(sample("fjs")).variable_names[:4] == ["j0o0", "j0o0_mode", "j0o1", "j0o1_mode"]
    assert read_text(sample("mm")).variable_names[2:4] == ["t2", "t2_mode"]
    lagged = read_text(sample("sch"))
    assert lagged.variable_names == ["t0", "t1", "t2", "t3", "t4"]
    assert "t2 starts at most 3 after t1 starts" in constraint_names(lagged)


def test_a_maximal_lag_can_make_a_project_impossible():
    result = mpi_discsp.solve(read_text(sample("sch").replace("[-3]", "[-1]")), explain=True)
    assert result.status == "unsatisfiable" and "R1" in result.core["constraints"]


def test_taillards_layout_is_the_same_job_shop():
    pairs = as_toml(read_text("2 3\n1 1 2 2 3 3\n2 2 3 1 1 2\n", format="jobshop"))
    assert as_toml(read_text(sample("taillard"))) == pairs
    assert as_toml(read_text("2 3\n1 2 3\n2 1 2\n1 2 3\n2 3 1\n")) == pairs


@pytest.mark.parametrize(
    ("extension", "old", "new", "cause", "line"),
    [
        ("fjs", "1 3 2  2", "1 4 2  2", "no machine 4", 3),
        ("fjs", "1 2 3\n", "0\n", "has no machine", 2),
        ("fjs", "2  3  1.5", "3  3  1.5", "ends before", 3),
        ("mm", "         2     4", "         3     4", "mode 2 of job 3", 22),
        ("sch", "4\t[1]\n", "4\n", "successors of activity 3", 5),
        ("sch", "3\t1\t1\t4\t[1]", "3\t2\t1\t4\t[1 2]", "has 2 modes", 5),
        ("sch", "3\t1\t1\t4\t[1]", "3\t1\t1\t5\t[1]", "no job 5", 5),
        ("sch", "3\t1\t0\t0", "3\t999999999999\t0\t0", "row of counts", 1),
        ("taillard", "  2  3  1\n", "  2  3  1\nNb of jobs\n", "'Nb' follows", 9),
    ],
)
def test_faults_are_named_with_their_line(extension, old, new, cause, line):
    assert sample(extension).count(old) == 1
    error = refusal(sample(extension).replace(old, new))
    assert cause in error.cause and error.line == line
