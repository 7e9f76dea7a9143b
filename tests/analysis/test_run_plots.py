from itertools import combinations

import numpy as np
import pytest

pytest.importorskip("matplotlib")

from mpi_discsp.analysis import graph, style
from mpi_discsp.analysis.figures import run_figure
from mpi_discsp.analysis.trace_plots import weight_history
from mpi_discsp.results.run_file.run import load_run
from mpi_discsp.results.text.constraint_wording import resource_use
from tests.support.run_files import run_file, site, solved


def figure_of(path, name):
    with style.styled():
        return run_figure(load_run(path), name)


@pytest.mark.parametrize("case", ["kinds", "graph", "large", "hostile"])
def test_nodes_lie_apart_and_inside_the_drawing(case):
    drawing = graph.draw(*solved(case))
    boxes = drawing.nodes + [link.hub for link in drawing.links if link.hub]
    for box in boxes:
        half, canvas = np.array(box.size) / 2, (graph.WIDTH, drawing.height)
        assert (box.centre >= half).all() and (box.centre + half <= canvas).all()
    for one, other in combinations(boxes, 2):
        assert (
            2 * np.abs(np.subtract(one.centre, other.centre)) > np.add(one.size, other.size)
        ).any()


def test_a_large_graph_shows_its_heaviest_constraint_with_names():
    problem, outcome = solved("large")
    drawing, heaviest = graph.draw(problem, outcome), outcome.weights.argmax()
    assert len(drawing.nodes) < 100
    assert heaviest in [link.constraint for link in drawing.links]
    named = {node.variable for node in drawing.nodes if node.label}
    assert named >= set(problem.constraints.scope(heaviest).tolist())


@pytest.mark.parametrize("frames", [400, 7])
def test_the_history_agrees_with_the_weights_at_each_step(frames, tmp_path):
    run, chosen = load_run(run_file(tmp_path, "graph")), np.array([5, 0, 2])
    steps, history = weight_history(run, chosen, frames)
    assert (steps[0], steps[-1]) == (0, 40) and len(steps) <= frames + 1
    np.testing.assert_equal(history, [run.weights_at(step)[chosen] for step in steps])


def test_resource_use_agrees_with_counting():
    schedule, random = site(8).schedule, np.random.default_rng(0)
    (crane,) = schedule.resources
    for starts in random.integers(0, 8, (50, 4)):
        times, use = resource_use(crane, schedule, starts)
        for now in range(times[0], times[-1]):
            running = [x for x in crane.demands if 0 <= now - starts[x] < schedule.durations[x]]
            assert use[np.searchsorted(times, now, "right") - 1] == sum(
                map(crane.demands.get, running)
            )


def test_the_gantt_chart_marks_what_is_broken(tmp_path):
    changes = {"values": np.array([1, 3, 8, 4]), "violated": np.array([0, 4])}
    tasks, crane = figure_of(run_file(tmp_path, "unknown", **changes), "gantt").axes
    rows = [label.get_text() for label in tasks.get_yticklabels()]
    assert rows == ["beams", "boiler", "trusses", "roof"]
    marks = {line.get_label(): line.get_xydata().tolist() for line in tasks.lines}
    assert marks["missed deadline"] == [[8, 1]] and marks["deadline"] == [[8, 0], [8, 2]]
    assert [patch.get_label() for patch in crane.patches] == ["resource use", "over capacity"]


def test_the_traffic_matrix_has_senders_in_rows(tmp_path):
    traffic = {"sender": [0], "receiver": [2], "messages": [5], "bytes": [80]}
    matrix = figure_of(run_file(tmp_path, "graph", traffic=traffic), "traffic").axes[0]
    assert matrix.images[0].get_array().filled(0).tolist() == [[0, 0, 5], [0, 0, 0], [0, 0, 0]]
    assert matrix.get_ylabel() == "sender"


def test_a_long_thinned_trace_keeps_its_extremes_and_says_so(tmp_path):
    cycles = np.arange(1, 50_001) * 4
    violations = np.where(cycles == 70_004, 99, 3)
    trace = {"cycle": cycles, "violations": violations, "moves": cycles, "breakouts": cycles}
    path = run_file(tmp_path, "graph", cycle_trace=trace, cycle_stride=4)
    (axes,) = figure_of(path, "violations").axes
    assert len(axes.lines[0].get_xdata()) < 2000 and axes.dataLim.y1 == 99
    assert "one in 4" in axes.get_xlabel()
