"""One run of a sweep: what identifies it, and what it measures."""

from __future__ import annotations

import hashlib
import json
import re
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mpi_discsp import __version__
from mpi_discsp.agent.options import Options
from mpi_discsp.errors import InputError
from mpi_discsp.experiments.sources import ProblemSource
from mpi_discsp.experiments.spec import Spec
from mpi_discsp.experiments.worker import finished_first
from mpi_discsp.model.problem import Problem
from mpi_discsp.results.sweep.reader import COUNTS, FAILED, SCORES
from mpi_discsp.results.sweep.writer import Row
from mpi_discsp.runtime.outcome import Outcome
from mpi_discsp.scalars import native

_MAX_ERROR_LENGTH = 500


@dataclass(frozen=True, slots=True)
class PlannedRun:
    key: str  # It hashes all that decides the result, so a changed spec never inherits a stale row.
    source: ProblemSource
    variant: str
    options: Options
    keeps_file: bool

    def row(self, result: Row) -> Row:
        labels = {"problem": self.source.name, "variant": self.variant, "seed": self.options.seed}
        return {**self.source.columns(), **labels, **result}

    @property
    def file_name(self) -> str:
        """Relative to the sweep's folder."""
        parts = Path(self.source.name).name[:80], self.variant[:40], str(self.options.seed)
        words = re.findall(r"[A-Za-z0-9]+", " ".join(parts))
        return f"runs/{'-'.join(words)}-{self.key[:12]}.h5"


def runs_of(spec: Spec) -> list[PlannedRun]:
    """Return every combination of a problem, a variant and a seed, in that order."""
    settings = [
        (variant, Options(**given, seed=seed), _digest([__version__, given, seed]))
        for variant, given in spec.variants.items()
        for seed in spec.seeds
    ]
    runs = []
    for source in spec.problems:
        problem = _digest(source.identity())
        for variant, options, setting in settings:
            runs.append(
                PlannedRun(_digest(problem + setting), source, variant, options, spec.run_files)
            )
    return runs


def _digest(facts: object) -> str:
    text = json.dumps(facts, sort_keys=True, default=native)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


class Runner:
    """Makes runs in this process. It keeps the last problem, which the next run often shares."""

    def __init__(self, folder: Path, command: Sequence[str]) -> None:
        self._folder, self._command = folder, command
        self._loaded: tuple[ProblemSource, Problem, float] | None = None

    def __call__(self, run: PlannedRun) -> Row:
        """Return what the run measured, or why it failed."""
        try:
            problem, read_seconds = self._load(run.source)
            outcome, row = self.measure(problem, run.options)
            if run.keeps_file:
                self._keep(run, problem, outcome, read_seconds)
                return {**row, "run_file": run.file_name}
            return row
        except Exception as error:  # One bad file, or one fault, must not end a night's work.
            kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
            return failure(f"{kind}{error}")

    def measure(self, problem: Problem, options: Options) -> tuple[Outcome, Row]:
        from mpi_discsp.runtime.solving import solve  # Only a rank's child needs the solver.

        outcome = solve(problem, options)
        return outcome, measured(problem, outcome)

    def _load(self, source: ProblemSource) -> tuple[Problem, float]:
        if self._loaded is None or self._loaded[0] != source:
            self._loaded, started = None, time.perf_counter()  # This frees the old problem first.
            self._loaded = source, source.load(), time.perf_counter() - started
        return self._loaded[1:]

    def _keep(
        self, run: PlannedRun, problem: Problem, outcome: Outcome, read_seconds: float
    ) -> None:
        from mpi_discsp.results.provenance import Provenance
        from mpi_discsp.results.run_file.writer import write_run

        provenance = Provenance.of(self._command, run.source.inputs, read_seconds)
        with finished_first():
            write_run(self._folder / run.file_name, problem, outcome, provenance, force=True)


def failure(reason: str) -> Row:
    return {"status": FAILED, "error": reason[:_MAX_ERROR_LENGTH]}


def measured(problem: Problem, outcome: Outcome) -> dict[str, Any]:
    return {
        "status": outcome.status,
        "stopped_by": outcome.stopped_by,
        **{name: int(getattr(outcome, name)) for name in COUNTS},
        "seconds": float(outcome.seconds["solve"]),
        "variables": problem.size,
        "constraints": len(problem.constraints),
        "agents": len(outcome.agent_names),
        **{
            name: fact
            for name in SCORES
            if (fact := getattr(outcome.score, name, None)) is not None
        },
    }
