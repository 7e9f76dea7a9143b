import json
from dataclasses import replace

import numpy as np
import pytest

from mpi_discsp.cli.main import main
from mpi_discsp.cli.summary import summary_lines
from mpi_discsp.results.text.answer import summary_json
from mpi_discsp.runtime.outcome import Core, Suspect
from tests.support.run_files import run_file, solved


def text_of(case, **changes):
    problem, outcome = solved(case)
    return " ".join("\n".join(summary_lines(problem, replace(outcome, **changes))).split())


def core(variables, constraints, *claims):
    return (Core(np.array(variables), np.array(constraints), *claims),)


def test_a_schedule_is_listed_by_agent_and_time():
    text = text_of("satisfiable", values=np.array([2, 5, 0, 5]))
    assert text.startswith("satisfiable: the schedule found meets every constraint, and ends at 9.")
    assert "steel boiler 0-2, beams 2-5 plant trusses 5-9, roof 5-7" in text


def test_a_core_speaks_the_planners_language():
    text = text_of("unsatisfiable", cores=core([0, 1, 2], [0, 2, 3, 4], True))
    assert "4 constraints on 3 tasks cannot all hold (minimal" in text
    assert "beams (steel, takes 3), trusses (plant, takes 4), boiler (steel, takes 2)" in text
    assert "crane (capacity 2): beams needs 2, trusses needs 2, boiler needs 1" in text
    assert "deadlines beams ends by 8, trusses ends by 8, boiler ends by 8" in text
    assert "roof" not in text and "--explain" not in text


def test_a_core_binds_only_its_own_variables():
    text = text_of("kinds", status="unsatisfiable", cores=core([0, 1, 4, 5], [0, 1, 4, 9]))
    assert "crew (capacity 3): dig needs 2, pour needs 2 " in text
    assert "all_different(x, p)" in text
    assert "dig before pour, with a lag of 1" in text
    assert "the inspector comes: pour ends by 9" in text
    assert "perhaps not minimal" in text and "--explain" in text


def test_an_empty_domain_is_named():
    assert "v1 (has no possible value)" in text_of("no colour")


def test_an_undecided_run_claims_nothing():
    suspects = (Suspect(np.array([0, 3]), np.array([1]), 12, 11),)
    values, violated = np.array([1, 3, 8, 4]), np.array([0, 4])
    text = text_of("unknown", values=values, violated=violated, suspects=suspects)
    assert text.startswith("unknown: the message limit was reached")
    assert "crane (capacity 2) is asked for 4 at time 3: beams needs 2, trusses needs 2 " in text
    assert "deadline boiler ends by 8" in text
    assert "Suspect (unproven): 1 constraint on 2 tasks, with weight sum 12" in text
    assert "cannot" not in text and "Solution" not in text


def test_a_large_problem_is_cut_short():
    problem, outcome = solved("large")
    everything = core(range(400), range(401))
    for changes in {"cores": everything}, {"status": "satisfiable", "cores": ()}:
        lines = summary_lines(problem, replace(outcome, **changes))
        assert len(lines) < 25 and max(map(len, lines)) <= 100
        assert any(line.endswith(" more") for line in lines)


@pytest.mark.parametrize("case", ["satisfiable", "unsatisfiable", "unknown"])
def test_json_has_only_what_the_status_allows(case):
    problem, outcome = solved(case)
    facts = json.loads(json.dumps(summary_json(problem, outcome, {"read": 1, "total": 2}, "r.h5")))
    present = [name for name in ("solution", "core", "best") if facts[name] is not None]
    assert present == [{"satisfiable": "solution", "unsatisfiable": "core"}.get(case, "best")]
    assert (facts["status"], facts["messages"], facts["output"]) == (case, outcome.messages, "r.h5")
    assert {"read", "solve", "total"} <= set(facts["seconds"])
    if facts["core"]:
        assert "crane" in facts["core"]["constraints"] and "boiler" in facts["core"]["variables"]


def test_show_fits_a_screen(tmp_path, capsys):
    _, outcome = solved("large")
    assert main(["show", str(run_file(tmp_path, "large"))]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].startswith("unsatisfiable") and len(lines) <= 40
    rows = {line.split()[0]: line.split() for line in lines if line}
    assert rows["breakout"][3] == f"{outcome.counters['messages'][:, 0].sum():,}"
    heaviest = next(place for place, line in enumerate(lines) if line.startswith("heaviest"))
    assert lines[heaviest + 1].split()[3] == str(outcome.weights.max())
    assert any(line.startswith("The busiest 5 of 9 agents") for line in lines)


def test_show_gives_everything_on_request(tmp_path, capsys):
    path = str(run_file(tmp_path, "large", status="satisfiable", cores=()))
    main(["show", path, "--all"])
    assert capsys.readouterr().out.count(" = ") == 400
    main(["show", path, "--json"])
    assert len(json.loads(capsys.readouterr().out)["solution"]) == 400


def test_names_cannot_steer_the_terminal(tmp_path, capsys):
    main(["show", str(run_file(tmp_path, "hostile")), "--all"])
    for text in capsys.readouterr().out, "".join(summary_lines(*solved("hostile"))):
        assert "\\x1b[2J" in text and text.replace("\n", "").isprintable()
