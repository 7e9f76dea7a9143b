"""Runs the study's sweeps and publishes what they measured."""

from __future__ import annotations

import sys
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Final

from mpi_discsp.errors import InputError, missing_extra
from mpi_discsp.experiments.paper.design import specifications
from mpi_discsp.experiments.spec import Spec, parse_spec
from mpi_discsp.experiments.sweep import Launch, run_sweep
from mpi_discsp.files import atomic
from mpi_discsp.results.sweep.reader import FAILED, load_sweep
from mpi_discsp.runtime.control.signals import Stop
from mpi_discsp.runtime.mpi.communicator import Communicator

START: Final = "<!-- results: written by the study -->\n"
END: Final = "<!-- end of results -->\n"


@dataclass(frozen=True)
class Study:
    folder: Path
    problems: int
    docs: Path | None  # the folder whose paper.md and images get the results too

    def check(self) -> None:
        """Find out before the runs what would keep the results from being published."""
        try:
            import matplotlib  # noqa: F401
        except ImportError as error:
            raise missing_extra("matplotlib", "report") from error
        if self.docs is not None:
            _around_results(self.docs / "paper.md")

    def run(self, world: Communicator, stop: Stop) -> bool:
        """Whether every run is done. All ranks call this."""
        for name, text in specifications(self.problems).items():
            launch = Launch(self.folder / name, retry_failed=True)
            tally = run_sweep(partial(self._spec, name, text), launch, world, stop)
            if world.rank == 0:
                counts = (
                    f"{tally.rows:,} of {tally.planned:,} runs done, {tally.made:,} of them now"
                )
                print(f"{name}: {counts}", file=sys.stderr, flush=True)
            if tally.stopped:
                return False
        return True

    def _spec(self, name: str, text: str) -> Spec:
        path = self.folder / f"{name}.toml"
        _write(path, text)
        return parse_spec(text, path)

    def publish(self) -> list[str]:
        """Write the text and the images; or else return the faults that make them worthless."""
        from mpi_discsp.experiments.paper import plots, tables
        from mpi_discsp.experiments.paper.comparison import Comparison

        names = specifications(self.problems)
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
        _write(self.folder / "results.md", tables.results(sweeps, ""))
        if self.docs is not None:
            plots.draw(sweeps, self.docs / "images")
            before, after = _around_results(self.docs / "paper.md")
            text = tables.results(sweeps, "images/")
            _write(self.docs / "paper.md", f"{before}{START}\n{text}\n{END}{after}")
        print(tables.by_connectivity(sweeps["figure3"]), end="\n\n")
        print("\n".join(tables.headlines(sweeps["figure3"])))
        print(f"Tables and plots: {self.folder / 'results.md'}", flush=True)
        return []


def _around_results(page: Path) -> tuple[str, str]:
    try:
        before, _, rest = page.read_text(encoding="utf-8").partition(START)
    except (OSError, UnicodeError) as error:
        raise InputError("cannot read the page", "Give --docs its folder", str(page)) from error
    _, found, after = rest.partition(END)
    if not found:
        remedy = f"Add the lines {START.strip()} and {END.strip()}"
        raise InputError("the page has no place for the results", remedy, str(page))
    return before, after


def _write(path: Path, text: str) -> None:
    with atomic(path, force=True) as temporary:
        temporary.write_text(text, encoding="utf-8")
