"""Objectives and `--relax`, from the command line to the files and pages."""

import csv
import json

import numpy as np
import pytest

import mpi_discsp
from mpi_discsp.formats.writing import write_problem
from mpi_discsp.results.run_file.run import load_run
from tests.support.commands import command
from tests.support.formats import INPUTS
from tests.support.optima import tables

ROSTER, OVERBOOKED = INPUTS / "roster.toml", INPUTS / "overbooked.toml"
PLAN = """[resources]
crane = 1
[tasks]
a = { duration = 2, uses = "crane" }
b = { duration = 3, uses = "crane" }
c = { duration = 1, after = "a" }
"""
MAXIMAL = """<instance><presentation type="WCSP"/><domains><domain name="D">0..1</domain></domains>
<variables><variable name="X" domain="D"/></variables><relations>
<relation name="R" arity="1" semantics="soft" defaultCost="3">2:0</relation></relations>
<constraints maximalCost="{}"><constraint scope="X" reference="R"/>
<constraint scope="X" reference="R"/></constraints></instance>"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plan.toml").write_text(PLAN)


def test_an_optimum_reaches_the_summary_the_json_the_file_and_check():
    ended = command("solve", ROSTER, "-o", "run.h5")
    assert ended.status == 0 and "cost = 2, which is optimal" in ended.out
    assert "costs 2  Ada is free on Thursday" in ended.out
    objective = command("show", "run.h5", "--json").answer["objective"]
    assert objective == {
        "name": "cost",
        "sense": "minimize",
        "value": 2,
        "bound": 2,
        "optimal": True,
        "tolerance": 0,
    }
    assert "cost = 2" in command("check", ROSTER, "run.h5").out
    with load_run("run.h5") as run:
        assert run.objective == objective and run.objective_trace["bound"][-1] == 2
        assert list(run.solution) == ["mon", "tue", "wed", "thu", "fri"]
    assert command("solve", "run.h5", "--json").answer["objective"] == objective
    assert command("solve", OVERBOOKED, "--json").answer["objective"] is None


def test_the_report_plots_value_and_bound():
    pytest.importorskip("matplotlib")
    command("solve", "plan.toml", "--minimize", "makespan", "--explain", "-o", "run.h5")
    command("solve", OVERBOOKED, "--relax", "-o", "relaxed.h5")
    for name, words in (
        ("run", "This solution is optimal"),
        ("relaxed", "The best assignment gives up"),
    ):
        assert command("report", f"{name}.h5", "-o", f"{name}.html").status == 0
        with open(f"{name}.html") as page:
            assert words in (text := page.read()) and "Value and bound" in text


def test_the_bottleneck_names_what_forbids_a_shorter_plan():
    words = "solve", "plan.toml", "--minimize", "makespan", "--explain"
    answer = command(*words, "--json", "--core-output", "core.toml").answer
    assert (answer["status"], answer["objective"]["value"]) == ("satisfiable", 5)
    assert answer["core"]["constraints"] == ["crane: a apart from b"]
    assert command("solve", "core.toml", "--json").answer["objective"]["value"] == 5
    assert "Bottleneck: 1 constraint on 2 tasks forbids anything better" in command(*words).out


def test_competition_lines():
    lines = command(
        "solve", "plan.toml", "--maximize", "start(c)", "--competition"
    ).out.splitlines()
    values = [int(line[2:]) for line in lines if line.startswith("o ")]
    assert values == sorted(set(values)) and values[-1] == 5
    assert lines[len(values) : len(values) + 2] == [
        "s OPTIMUM FOUND",
        'v <instantiation type="optimum" cost="5">',
    ]


def test_a_limit_leaves_the_best_so_far_and_resume_proves_the_optimum():
    write_problem(tables(0, 30, 4), "tables.h5")
    ended = command("solve", "tables.h5", "--max-messages", 150, "--json", "-o", "run.h5")
    first = ended.answer["objective"]
    assert (ended.status, ended.answer["status"], first["optimal"]) == (3, "satisfiable", False)
    assert "the message limit was reached" in command("show", "run.h5").out
    assert command("resume", "run.h5", "--time-limit", 0, "--json").answer["objective"] == first
    ended = command("resume", "run.h5", "--max-messages", 10**6, "--time-limit", 60, "--json")
    assert ended.status == 0 and ended.answer["objective"]["value"] < first["value"]
    with load_run("run.h5") as run:
        assert first["value"] in run.objective_trace["value"] and not run.resumable
        assert (np.diff(run.objective_trace["seconds"]) >= 0).all()


def test_relax_lists_what_is_given_up_and_spares_what_is_firm():
    with open("late.toml", "w") as file:
        file.write(f'deadline = 4\n{PLAN}[relax]\ncrane = false\n"b ends by 4" = 3\n')
    ended = command("solve", "late.toml", "--relax", "--explain", "--json")
    answer = ended.answer
    assert (ended.status, answer["status"], answer["solution"]) == (0, "unsatisfiable", None)
    assert (answer["objective"]["value"], answer["objective"]["optimal"]) == (2, True)
    assert len(answer["best"]["violated"]) == 2 and "b ends by 4" not in answer["best"]["violated"]
    assert answer["core"]["constraints"] == ["a ends by 4", "b ends by 4"]
    assert "gives up 2 constraints" in command("solve", "late.toml", "--relax").out
    assert command("solve", "plan.toml", "--relax", "--json").answer["objective"] is None


@pytest.mark.parametrize(("most", "status"), [(5, "satisfiable"), (4, "unsatisfiable")])
def test_a_total_that_reaches_the_maximal_cost_is_no_solution(most, status):
    with open("p.xml", "w") as file:
        file.write(MAXIMAL.format(most))
    assert command("solve", "p.xml", "--json").answer["status"] == status
    assert command("solve", "p.xml", "--json", "--relax").answer["best"] is None


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((ROSTER, "--preset", "paper"), "--preset paper has no optimisation"),
        ((OVERBOOKED, "--preset", "paper", "--relax"), "--preset paper has no optimisation"),
        ((ROSTER, "--tokens", 2), "one token"),
        (("plan.toml", "--minimize", "a", "--maximize", "b"), "both"),
        (("plan.toml", "--minimize", "makespn"), "makespan"),
    ],
)
def test_what_cannot_be_optimised_is_refused(words, message):
    ended = command("solve", *words)
    assert ended.status == 2 and message in ended.err


def test_python_takes_an_objective_when_reading_or_solving():
    early = mpi_discsp.solve(mpi_discsp.read("plan.toml", minimize="makespan"))
    late = mpi_discsp.solve(mpi_discsp.read("plan.toml"), minimize="makespan", agents=2)
    assert early.objective == late.objective and late.objective["value"] == 5


def test_a_sweep_tabulates_value_and_bound():
    with open("sweep.toml", "w") as file:
        file.write('[[problems]]\nfiles = "plan.toml"\nminimize = ["makespan", "start(c)"]\n')
        file.write(f"[[problems]]\nfiles = {json.dumps(str(OVERBOOKED))}\n")
    assert command("sweep", "sweep.toml", "-o", "sweep").status == 0
    with open("sweep/sweep.csv", encoding="utf-8-sig") as file:
        rows = [(row["value"], row["bound"], row["optimal"]) for row in csv.DictReader(file)]
    assert rows == [("5", "5", "1"), ("2", "2", "1"), ("", "", "")]
