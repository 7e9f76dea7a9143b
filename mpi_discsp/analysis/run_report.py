"""The page about one run."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from mpi_discsp.analysis import graph, page, style
from mpi_discsp.analysis.figures import RUN_PLOTS
from mpi_discsp.analysis.trace_plots import weight_history
from mpi_discsp.model.problem import Problem
from mpi_discsp.results.run_file.run import Run, outcome_of
from mpi_discsp.results.text import changes, digest, wording
from mpi_discsp.results.text.phrases import duration
from mpi_discsp.runtime.outcome import Outcome

_HEADLINES = {
    "satisfiable": "There is a solution",
    "unsatisfiable": "There is no solution",
    "unknown": "Undecided",
}
_NO_FREE_SOLUTION = "There is no solution of cost 0"
_MOST_FRAMES = 400  # The slider has at most so many positions.


def run_page(run: Run) -> str:
    problem, outcome = run.problem, outcome_of(run)
    with style.styled():
        plots = {
            name: page.inline(make(run), f"Plot: {name}")
            for name, (make, _) in RUN_PLOTS.items()
            if name != "graph"
        }
    findings = changes.passages(problem, outcome, 30) + wording.shortfalls(problem, outcome, 10)
    findings += wording.causes(problem, outcome, 10 if outcome.cores else 3, 20)
    assignment = wording.assignment(problem, outcome, 30, 100) if outcome.has_assignment else None
    source = Path((*run.provenance.inputs, run.path)[0]).name
    return page.render(
        "run.html",
        run=run,
        title=problem.title or source,
        headline=_headline(problem, outcome),
        verdict=wording.verdict(problem, outcome),
        size=wording.size(problem, outcome),
        solving=duration(outcome.seconds.get("solve", 0.0)),
        findings=findings,
        assignment=assignment,
        graph=_graph(run, outcome),
        plots=plots,
        phases=digest.phases(outcome, run.seconds["read"]),
        agents=digest.agents(problem, outcome, 12),
        copies=digest.copies(outcome, 12),
        pooling=wording.pooling(problem, outcome),
        weights=digest.weights(problem, outcome, 8),
        provenance=digest.provenance(run),
        repeat=digest.repeating_command(run),
    )


def _headline(problem: Problem, outcome: Outcome) -> str:
    if outcome.status == "satisfiable" and outcome.score and outcome.score.optimal:
        return "This solution is optimal"
    if outcome.caveats(problem):
        return "There is no solution within the times that were tried"
    return _NO_FREE_SOLUTION if wording.caveats(problem, outcome) else _HEADLINES[outcome.status]


def _graph(run: Run, outcome: Outcome) -> dict[str, Any]:
    drawing = graph.draw(run.problem, outcome)
    constraints = np.array([link.constraint for link in drawing.links], np.int64)
    steps, history = weight_history(run, constraints, _MOST_FRAMES)
    return {
        "drawing": drawing,
        "width": graph.WIDTH,
        "halo": graph.HALO,
        "font": graph.FONT,
        "colours": {agent: style.colour(agent) for agent in drawing.agents},
        "weights": run.weights[constraints].tolist(),
        "slider": {
            "steps": steps.tolist(),
            "weights": history.tolist(),
            "thinnest": graph.THINNEST,
            "slope": drawing.width_of(2) - graph.THINNEST,
        },
    }
