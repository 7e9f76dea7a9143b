"""PSPLIB, Patterson and job-shop files."""

import pytest

from tests.support.formats import SAMPLES, constraint_names, read_text, refusal, solutions

PSPLIB, PATTERSON, JOBSHOP = (
    (SAMPLES / f"small.{ending}").read_text("utf-8") for ending in ("sm", "rcp", "jss")
)


@pytest.mark.parametrize("text", [PSPLIB, PATTERSON])
def test_two_jobs_that_cannot_share_a_resource(text):
    assert solutions(read_text(text, deadline=5)) == {(0, 0, 2, 5), (0, 3, 0, 5)}
    assert solutions(read_text(text, deadline=4)) == set()


def test_a_deadline_is_a_constraint_and_never_cuts_a_domain():
    problem = read_text(PSPLIB, deadline=2)
    assert list(problem.variable_names) == ["t1", "t2", "t3", "t4"]
    assert [problem.domain(task).high for task in range(4)] == [6, 4, 3, 6]
    assert constraint_names(problem)[-4:] == [f"t{job} ends by 2" for job in range(1, 5)]
    assert read_text(PSPLIB, deadline=9).schedule.horizon == 9
    assert not problem.notes


def test_the_horizon_in_use_is_noted():
    assert "6, the file's horizon" in read_text(PSPLIB).notes[0]
    assert "5, the sum of the durations" in read_text(PATTERSON).notes[0]


@pytest.mark.parametrize(
    "text", [JOBSHOP, " instance tiny\n ++++\n A 2x2 shop\n 2 2\n 1 2 2 1\n 2 2 1 1\n ++++\n"]
)
def test_a_job_shop(text):
    problem = read_text(text, deadline=3)
    assert list(problem.variable_names) == ["j0o0", "j0o1", "j1o0", "j1o1"]
    assert solutions(problem) == {(0, 2, 0, 2)}


def test_a_release_date_and_a_resource_that_is_used_up():
    late = PSPLIB.replace("2      0        3", "2      1        3")
    assert solutions(read_text(late)) == {(1, 1, 3, 6), (1, 4, 1, 6)}
    spent = PSPLIB.replace(":  2   R", ":  1   R").replace(":  0   N", ":  1   N")
    assert solutions(read_text(spent.replace("3   10", "3    1")))
    assert not solutions(read_text(spent.replace("3   10", "3    0")))


def test_a_psplib_file_cut_anywhere_before_its_last_line_is_refused():
    for length in range(1, PSPLIB.rindex("\n*")):
        assert refusal(PSPLIB[:length], format="psplib").cause


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        (PSPLIB.replace("2        1          1", "2        0          1"), "has no mode", 17),
        (PSPLIB.replace("2   3\n", "2   7\n"), "no job 7", 16),
        (PSPLIB.replace("1     3   ", "1     -3   "), "negative", 26),
        (PATTERSON[:-3], "ends before", 8),
        (PATTERSON + "7", "follows", 9),
        (JOBSHOP.replace("1 2 0 1", "1 2 5 1"), "no machine 5", 4),
        (JOBSHOP.replace("0 2 1", "0 2.5 1"), "whole number", 3),
        ("999999999 2\n0 1 1 1\n", "ends before", 2),
    ],
)
def test_faults_are_refused_by_line(text, cause, line):
    error = refusal(text)
    assert cause in error.cause
    assert error.line == line


def test_a_horizon_that_we_choose_leaves_room_for_the_release_date():
    late = PSPLIB.replace("2      0        3", "2      9        3")
    assert not solutions(read_text(late))
    endless = "\n".join(line for line in late.split("\n") if not line.startswith("horizon"))
    assert solutions(read_text(endless)) == {(9, 9, 11, 14), (9, 12, 9, 14)}
