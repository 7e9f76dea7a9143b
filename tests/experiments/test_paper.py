"""The study keeps to the paper's facts, and reports what its runs measured."""

from pathlib import Path

import numpy as np
import pytest

from mpi_discsp.agent.core import tags
from mpi_discsp.agent.options import Options
from mpi_discsp.experiments.paper import design, grid, maps, page
from mpi_discsp.experiments.paper.__main__ import main
from mpi_discsp.experiments.paper.comparison import Comparison, Ratio
from mpi_discsp.experiments.paper.counting import WAYS, CappedRun
from mpi_discsp.experiments.paper.study import Study
from mpi_discsp.experiments.paper.tables import PARTS
from mpi_discsp.experiments.spec import parse_spec
from mpi_discsp.results.sweep.reader import load_sweep
from mpi_discsp.results.sweep.writer import Heading, write_sweep
from tests.support.agent_graphs import colouring
from tests.support.network import ShuffledTransport, run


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


def test_each_kind_of_problem_on_the_map_has_its_verdict(monkeypatch):
    monkeypatch.setattr(grid, "REACHES", (1,))
    verdicts = dict(zip(grid.KINDS, ["satisfiable", *["unsatisfiable"] * 2], strict=True))
    for kind, verdict in verdicts.items():
        sources = parse_spec(grid.specification(kind, 1), Path(kind)).problems
        assert len(sources) == 9
        assert {run(source.load()).status for source in sources} == {verdict}


def test_the_ways_of_counting_a_triangle_with_two_colours():
    """Three agents are all neighbours, so a round has 6 messages and detection takes one round."""
    problem, transport = colouring([(0, 1), (1, 2), (0, 2)], 2, [0, 1, 2]), ShuffledTransport(0)
    outcome = run(problem, transport, preset="paper")
    counts = CappedRun(problem, Options(preset="paper")).counts()
    rounds = [x for x in transport.transcript if x.tag in (tags.PROPOSALS, tags.VALUES)]
    news = sum(len(message.payload.to_array()) > 1 for message in rounds)
    search = outcome.messages - 6 * (1 + 3 * outcome.cycles)
    assert counts["every_message"] == outcome.messages
    assert counts["no_detection"] == outcome.messages - 6 * outcome.cycles
    assert counts["search_alone"] == search
    assert counts["news_only"] == news + search == counts["per_variable"] - 6 * outcome.cycles
    # For each first colour the token goes out twice and back twice. Two agents hear the verdict.
    assert counts["no_ordering"] == news + 2 * 4 + 2


@pytest.mark.parametrize("cap", ["MESSAGE_CAP", "CHECK_CAP"])
def test_a_run_that_passes_a_cap_counts_as_the_cap(monkeypatch, cap):
    monkeypatch.setattr(design, cap, 5)
    problem = colouring([(0, 1), (1, 2), (0, 2)], 2, [0, 1, 2])
    counts = CappedRun(problem, Options(preset="paper")).counts()
    assert counts == dict.fromkeys(WAYS, design.MESSAGE_CAP)


def test_the_problems_that_one_variant_decided_keep_the_runs_of_all():
    statuses = ["unknown", "satisfiable", "satisfiable", "unknown"]
    columns = {"problem": ["p", "p", "q", "q"], "variant": ["a", "b"] * 2, "status": statuses}
    runs = Comparison({name: np.array(column) for name, column in columns.items()}).decided_by("a")
    assert runs.problems() == {"q"} and runs.decided("b").tolist() == [False]


def test_orders_are_compared_only_where_the_hybrid_searched():
    variants = [design.PUBLISHED, "fixed order"] * 2
    columns = {"problem": ["p", "p", "q", "q"], "variant": variants, "search_alone": [0, 9, 5, 20]}
    runs = Comparison({name: np.array(column) for name, column in columns.items()})
    assert maps.order_ratio(runs, "fixed order", "search_alone") == 4
    assert maps.hybrid_ratio(runs, "search_alone") == 2 * design.MESSAGE_CAP / 5


@pytest.mark.parametrize(
    ("status", "fault"), [("unsatisfiable", "the verdicts on p disagree"), ("failed", "b failed")]
)
def test_nothing_is_published_after_a_fault(tmp_path, status, fault):
    rows = [
        {"problem": "p", "variant": "a", "status": "satisfiable"},
        {"problem": "p", "variant": "b", "status": status},
    ]
    for name in [*design.specifications(1), *grid.KINDS]:
        write_sweep(tmp_path / name, rows, Heading("", "", {}, 2))
    assert Study(tmp_path, 1, None).publish()[0].startswith(fault)
    assert not (tmp_path / "results.md").exists()


def test_the_study_fills_in_the_page(tmp_path, monkeypatch):
    monkeypatch.setattr(design, "CONNECTIVITIES", (4, 22))
    monkeypatch.setattr(design, "MESSAGE_CAP", 1000)
    for axis, value in {"PRIVATE_SHARES": 0.8, "REACHES": 1, "MAX_DURATIONS": 1}.items():
        monkeypatch.setattr(grid, axis, (value,))
    path = tmp_path / "paper.md"
    words = ["-o", str(tmp_path / "out"), "--problems", "1", "--docs", str(tmp_path)]
    path.write_text("no markers")
    assert main(words) == 2
    places = (f"{x}:\n<!-- measured: {x} -->\nstale\n<!-- end -->\n" for x in PARTS)
    path.write_text("".join(["before\n", *places, "after\n"]))
    assert main(words) == 0
    text = path.read_text(encoding="utf-8")
    assert text.startswith("before\n") and text.endswith("<!-- end -->\nafter\n")
    assert "stale" not in text and all(f"{name}:\n" in text for name in PARTS)
    totals = load_sweep(tmp_path / "out/figure3").to_pandas().groupby("variant")["messages"].sum()
    assert f"| {totals[design.DISBO] / totals[design.PUBLISHED]:.2f} (" in text
    images = sorted(image.name for image in (tmp_path / "images").iterdir())
    assert len(images) == 4 and all(f"(images/{name})" in text for name in images)


def test_the_manual_states_the_generators_parameters():
    text = page.filled(Path(__file__).parents[2] / "docs/paper.md", dict.fromkeys(PARTS, ""))
    for name, value in design.GENERATOR.items():
        assert f"| `{name}` | {value} |" in text
