"""Runs the study's sweeps and publishes what they measured."""

from __future__ import annotations

import sys
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from mpi_discsp.errors import missing_extra
from mpi_discsp.experiments.paper import design, grid, page
from mpi_discsp.experiments.paper.counting import CountingRunner
from mpi_discsp.experiments.runs import Runner
from mpi_discsp.experiments.spec import Spec, parse_spec
from mpi_discsp.experiments.sweep import Launch, run_sweep
from mpi_discsp.files import atomic
from mpi_discsp.results.sweep.reader import FAILED, load_sweep
from mpi_discsp.runtime.control.signals import Stop
from mpi_discsp.runtime.mpi.communicator import Communicator


@dataclass(frozen=True)
class Study:
    folder: Path
    problems: int
    docs: Path | None  # This folder's paper.md and images get the results too.

    def check(self) -> None:
        """Find out before the runs what would keep the results from being published."""
        try:
            import matplotlib  # noqa: F401
        except ImportError as error:
            raise missing_extra("matplotlib", "report") from error
        if self.docs is not None:
            from mpi_discsp.experiments.paper.tables import PARTS

            page.filled(self.docs / "paper.md", dict.fromkeys(PARTS, ""))

    def _names(self) -> list[str]:
        """Return the sweeps' names, which are those of their folders too."""
        return [*design.specifications(self.problems), *grid.KINDS]

    def run(self, world: Communicator, stop: Stop) -> bool:
        """Say whether every run is done. All ranks call this."""
        for name in self._names():
            runner = CountingRunner if name in grid.KINDS else Runner
            launch = Launch(self.folder / name, retry_failed=True, runner=runner)
            tally = run_sweep(partial(self._spec, name), launch, world, stop)
            if world.rank == 0:
                counts = (
                    f"{tally.rows:,} of {tally.planned:,} runs done, {tally.made:,} of them now"
                )
                print(f"{name}: {counts}", file=sys.stderr, flush=True)
            if tally.stopped:
                return False
        return True

    def _spec(self, name: str) -> Spec:
        if name in grid.KINDS:
            text = grid.specification(name, self.problems)
        else:
            text = design.specifications(self.problems)[name]
        path = self.folder / f"{name}.toml"
        _write(path, text)
        return parse_spec(text, path)

    def publish(self) -> list[str]:
        """Write the text and the images, or else return the faults that make them worthless."""
        from mpi_discsp.experiments.paper import plots, tables
        from mpi_discsp.experiments.paper.comparison import Comparison

        names = self._names()
        sweeps = {name: Comparison(load_sweep(self.folder / name).columns) for name in names}
        faults = []
        for sweep in sweeps.values():
            failed = sweep.rows(sweep.columns["status"] == FAILED).columns
            rows = zip(failed["problem"], failed["variant"], failed["error"], strict=True)
            faults += [
                f"{variant} failed on {problem}: {error}" for problem, variant, error in rows
            ]
            faults += [f"the verdicts on {x} disagree" for x in sorted(sweep.contradictions())]
        if faults:
            return faults
        plots.draw(sweeps, self.folder)
        _write(self.folder / "results.md", "\n".join(tables.parts(sweeps, "").values()))
        if self.docs is not None:
            plots.draw(sweeps, self.docs / "images")
            path = self.docs / "paper.md"
            _write(path, page.filled(path, tables.parts(sweeps, "images/")))
        print(tables.overall(sweeps["figure3"]), end="\n\n")
        print(f"Tables and plots: {self.folder / 'results.md'}", flush=True)
        return []


def _write(path: Path, text: str) -> None:
    with atomic(path, force=True) as temporary:
        temporary.write_text(text, encoding="utf-8")
