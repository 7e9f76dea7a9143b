"""Tasks with modes, optional tasks, resources that are used up, and times when they are closed."""

from itertools import product

import numpy as np
import pytest

import mpi_discsp
from mpi_discsp.analysis.gantt import gantt_figure
from mpi_discsp.formats.reading import read_problem
from mpi_discsp.formats.writing import write_problem
from mpi_discsp.model.check import violated
from mpi_discsp.model.subproblem import subproblem
from mpi_discsp.results.text import wording
from tests.support import random_problems
from tests.support.formats import INPUTS, as_toml, read_text, refusal
from tests.support.network import run
from tests.support.random_plans import is_solvable, is_valid, random_plan, runs_of, text_of

WORKSHOP = INPUTS / "workshop.toml"


def test_the_constraints_say_what_the_plan_does():
    truths = set()
    for seed in range(60):
        plan = random_plan(seed, tasks=2)
        problem = read_text(text_of(plan))
        constraints = list(problem.constraints)
        for values in product(*map(problem.domain, range(problem.size))):
            expected = is_valid(plan, runs_of(plan, problem.labelled(np.array(values))))
            assert all(one.holds(values) for one in constraints) == expected, (seed, values)
            truths.add(expected)
    assert truths == {False, True}


@pytest.mark.parametrize("options", [{}, {"agents": 3, "explain": True}, {"preset": "paper"}])
def test_verdicts_agree_with_brute_force(options):
    verdicts = set()
    for seed in range(50):
        plan = random_plan(seed)
        problem = read_text(text_of(plan))
        outcome = run(problem, **options)
        assert (outcome.status == "satisfiable") == is_solvable(plan, plan["horizon"]), seed
        if outcome.status == "satisfiable":
            assert is_valid(plan, runs_of(plan, problem.labelled(outcome.values)))
        for core in outcome.cores:
            part = subproblem(problem, core.variables, core.constraints)
            assert not random_problems.is_solvable(read_text(as_toml(part)))
        assert wording.causes(problem, outcome, 9, 9) or outcome.status == "satisfiable"
        verdicts.add(outcome.status)
    assert len(verdicts) == 2


def test_a_chosen_horizon_is_enough():
    for seed in range(25):
        plan = random_plan(seed, tasks=2)
        del plan["horizon"]
        assert (run(read_text(text_of(plan))).status == "satisfiable") == is_solvable(plan, 20)


def test_no_task_could_start_earlier_in_its_mode():
    for seed in range(12):
        plan = random_plan(seed, tasks=12, horizon=60)
        for task in plan["tasks"].values():
            task.pop("deadline", None)
        plan["resources"] |= {"crew": {"capacity": 2}, "cash": {"capacity": 24, "renewable": False}}
        problem = read_text(text_of(plan))
        values = run(problem, agents=3).values
        for task in problem.schedule.durations:
            for start in range(values[task]):
                earlier = np.where(np.arange(problem.size) == task, start, values)
                assert len(violated(problem.constraints, earlier)), (seed, task)


def test_files_keep_the_plan(tmp_path):
    for seed in range(40):
        problem = read_text(text_of(random_plan(seed)))
        text = as_toml(problem)
        assert "[constraints]" not in text
        assert as_toml(read_text(text)) == text
        write_problem(problem, tmp_path / "plan.h5", force=True)
        assert read_problem([str(tmp_path / "plan.h5")]).schedule == problem.schedule


def test_a_model_says_the_same_as_a_file():
    model = mpi_discsp.Model("problem", horizon=9)
    model.task("cut", [3, 5])
    model.task("buff", 2, optional=True)
    model.precedence("cut", "buff")
    model.resource("saw", {"cut": [1, 0], "buff": 1}, unavailable=[(4, 6), (0, 1), (5, 7)])
    model.resource("cash", {"cut": np.array([4, 1])}, capacity=3, renewable=False)
    model.require("present(buff) and end(cut) <= 5", name="both")
    text = """horizon = 9
    [resources]
    saw = { capacity = 1, unavailable = [[0, 1], [4, 7]] }
    cash = { capacity = 3, renewable = false }
    [tasks]
    cut.modes = [{ duration = 3, uses = ["saw", { cash = 4 }] }, { duration = 5, uses = "cash" }]
    buff = { duration = 2, optional = true, after = "cut", uses = "saw" }
    [constraints]
    both = "present(buff) and end(cut) <= 5"
    """
    assert as_toml(model.problem()) == as_toml(read_text(text))
    assert mpi_discsp.solve(model).solution == {"cut": 0, "cut_mode": 1, "buff": 7, "buff_mode": 0}


def test_the_summary_and_the_chart_show_what_was_chosen(tmp_path):
    problem = read_problem([str(WORKSHOP)])
    outcome = run(problem)
    ((_, text),) = wording.assignment(problem, outcome, 9, 9).rows
    assert "shaft 0-5 on mill" in text and "polish left out" in text and "_mode" not in text
    assert wording.size(problem, outcome).startswith("5 tasks")
    mpi_discsp.solve(problem, output=tmp_path / "run.h5")
    figure = gantt_figure(mpi_discsp.load_run(tmp_path / "run.h5"))
    rows = [label.get_text() for label in figure.axes[0].get_yticklabels()]
    assert "shaft on mill" in rows and len(rows) == 4
    assert "unavailable" in [text.get_text() for text in figure.legends[0].get_texts()]


def test_a_core_speaks_of_supplies_and_closures():
    text = """[resources]
    crane = { capacity = 1, unavailable = [2, 9] }
    cash = { capacity = 4, renewable = false }
    [tasks]
    lift.modes = [{ duration = 3, uses = "crane" }, { duration = 1, uses = { cash = 5 } }]
    lift.deadline = 8
    rest = 1
    """
    problem = read_text(text)
    (core,) = wording.causes(problem, run(problem, explain=True), 9, 9)
    assert "3 constraints on 1 task cannot" in core.heading
    assert dict(core.rows) == {
        "tasks": "lift (takes 1 or 3)",
        "horizon": "every task lies between 0 and 13",
        "resource": "cash (4 in all): lift needs 0 or 5",
        "closure": "crane is unavailable from 2 to 9: lift",
        "deadline": "lift ends by 8",
    }


@pytest.mark.parametrize(
    ("resource", "task", "cause"),
    [
        ("1", "{ modes = [] }", "has no mode"),
        ("1", "{ modes = [{ uses = 'saw' }] }", "has no duration"),
        ("1", "{ modes = [{ duration = 1, use = 'saw' }] }", "'use' is not known"),
        ("1", "{ modes = [{ duration = 1, uses = 'saw' }], uses = 'saw' }", "twice"),
        ("1", "{ duration = 1, optional = 'yes' }", "wrong kind of value"),
        ("1", "{ modes = [1, 2] }\ncut_mode = 3", "'cut_mode'"),
        ("{ capacity = 1, unavailable = [[5, 5]] }", "1", "not a span of time"),
        ("{ capacity = 1, unavailable = [1, 2], renewable = false }", "1", "is used up"),
    ],
)
def test_mistakes_are_named_with_their_line(resource, task, cause):
    error = refusal(f"[resources]\nsaw = {resource}\n[tasks]\ncut = {task}\n")
    assert cause in error.cause
    assert error.line == (2 if resource != "1" else 4 + task.count("\n"))
