"""The study keeps to the paper's facts, and reports what its runs measured."""

from pathlib import Path

import numpy as np
import pytest

from mpi_discsp.experiments.paper import design
from mpi_discsp.experiments.paper.__main__ import main
from mpi_discsp.experiments.paper.comparison import Comparison, Ratio
from mpi_discsp.experiments.paper.study import END, START, Study
from mpi_discsp.experiments.paper.tables import hard_ratios
from mpi_discsp.experiments.spec import parse_spec
from mpi_discsp.results.sweep.reader import load_sweep
from mpi_discsp.results.sweep.writer import Heading, write_sweep


def test_the_problems_are_the_papers():
    specs = {name: parse_spec(x, Path(name)) for name, x in design.specifications(1000).items()}
    problems = specs["figure3"].problems
    assert len({problem.seed for problem in problems}) == 1000
    assert {problem.generator.connectivity for problem in problems} == set(range(4, 23))
    assert {(problem.generator.tasks, problem.generator.agents) for problem in problems} == {
        (25, 5)
    }
    for spec in specs.values():
        assert set(spec.problems) <= set(problems)
        assert {options["max_messages"] for options in spec.variants.values()} == {25_000}


def test_a_ratio_is_of_totals_and_resamples_pairs():
    assert Ratio.of(np.array([10, 90]), np.array([1, 9])) == Ratio(10, 10, 10)
    assert Ratio.of(np.array([10, 90]), np.array([10, 10])) == Ratio(5, 1, 9)


def test_a_connectivity_is_hard_from_a_tenth_undecided():
    rows = [
        (f"{connectivity} {number}", connectivity, *run)
        for connectivity, problems in ((4, 11), (5, 10))
        for number in range(problems)
        for run in (
            (design.DISBO, "satisfiable" if number else "unknown", 60),
            (design.DEFAULT, "satisfiable", 2),
        )
    ]
    names = "problem", "connectivity", "variant", "status", "messages"
    columns = {name: np.array([row[i] for row in rows]) for i, name in enumerate(names)}
    assert hard_ratios(Comparison(columns)) == {5: Ratio(30, 30, 30)}


@pytest.mark.parametrize(
    ("status", "fault"), [("unsatisfiable", "the verdicts on p disagree"), ("failed", "b failed")]
)
def test_nothing_is_published_after_a_fault(tmp_path, status, fault):
    rows = [
        {"problem": "p", "variant": "a", "status": "satisfiable"},
        {"problem": "p", "variant": "b", "status": status},
    ]
    for name in design.specifications(1):
        write_sweep(tmp_path / name, rows, Heading("", "", {}, 2))
    assert Study(tmp_path, 1, None).publish()[0].startswith(fault)
    assert not (tmp_path / "results.md").exists()


def test_the_study_fills_in_the_page(tmp_path, monkeypatch):
    for module in ("design", "tables"):
        monkeypatch.setattr(f"mpi_discsp.experiments.paper.{module}.CONNECTIVITIES", (4, 22))
    monkeypatch.setattr(design, "MESSAGE_CAP", 1000)
    page = tmp_path / "paper.md"
    words = ["-o", str(tmp_path / "out"), "--problems", "1", "--docs", str(tmp_path)]
    page.write_text("no markers")
    assert main(words) == 2
    page.write_text(f"before\n{START}stale\n{END}after\n")
    assert main(words) == 0
    text = page.read_text(encoding="utf-8")
    assert text.startswith(f"before\n{START}") and text.endswith(f"{END}after\n")
    assert "stale" not in text
    totals = load_sweep(tmp_path / "out/figure3").to_pandas().groupby("variant")["messages"].sum()
    assert f"DisBO sends {totals[design.DISBO] / totals[design.PUBLISHED]:.2f} (" in text
    images = sorted(image.name for image in (tmp_path / "images").iterdir())
    assert len(images) == 3 and all(f"(images/{name})" in text for name in images)


def test_the_manual_states_the_generators_parameters():
    text = (Path(__file__).parents[2] / "docs/paper.md").read_text(encoding="utf-8")
    assert START in text and END in text
    for name, value in design.GENERATOR.items():
        assert f"| `{name}` | {value} |" in text
