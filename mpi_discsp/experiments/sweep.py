"""Runs what a sweep's folder still lacks, on all ranks, and leaves the table there."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from mpi_discsp.experiments.parts import Part
from mpi_discsp.experiments.progress import Progress
from mpi_discsp.experiments.runs import PlannedRun, Runner, failure, runs_of
from mpi_discsp.experiments.sharing import Dealer, serve
from mpi_discsp.experiments.spec import Spec
from mpi_discsp.experiments.worker import Worker
from mpi_discsp.results.sweep.journal import Journal
from mpi_discsp.results.sweep.reader import FAILED
from mpi_discsp.results.sweep.writer import Heading, Row, write_sweep
from mpi_discsp.runtime.control.signals import Stop
from mpi_discsp.runtime.mpi.communicator import Communicator


@dataclass(frozen=True)
class Launch:
    """What one start of a sweep is asked to do."""

    folder: Path
    command: Sequence[str] = ()
    part: Part = field(default_factory=Part)
    retry_failed: bool = False
    quiet: bool = False
    runner: type[Runner] = Runner


@dataclass(frozen=True)
class Tally:
    """What the folder holds afterwards."""

    planned: int
    rows: int
    made: int  # So many runs were made by this start.
    stopped: bool  # A signal came before its part was done.
    failed: int
    first_failure: str
    left_out: int  # So many runs are in the journal, but not in this specification.
    lone_agents: int  # So many runs had one agent, though no option asked for that.


def run_sweep(read: Callable[[], Spec], launch: Launch, world: Communicator, stop: Stop) -> Tally:
    """Every rank calls this and gets the same tally, or the same InputError. Rank 0 reads."""
    ledger = world.on_root(lambda: _Ledger(read(), launch))
    with Worker(launch.runner(launch.folder, launch.command), failure) as worker:
        if ledger is None:
            serve(world, worker, stop)
        tally = world.on_root(lambda: ledger.complete(worker, world, stop) if ledger else None)
    return world.broadcast(tally)


class _Ledger:
    """Rank 0's account of the runs that are planned and those that are done."""

    def __init__(self, spec: Spec, launch: Launch) -> None:
        self._spec, self._launch, self._runs = spec, launch, runs_of(spec)
        self._journal = Journal(launch.folder)
        done, share = self._journal.read(), launch.part.share(run.key for run in self._runs)
        mine = {run.key: run for run in self._runs if run.key in share}
        self._missing = [run for key, run in mine.items() if self._lacks(run, done.get(key))]
        self._progress = Progress(len(self._missing), launch.quiet)
        self._made = 0

    def _lacks(self, run: PlannedRun, measured: Row | None) -> bool:
        if measured is None or measured["status"] == FAILED:
            return measured is None or self._launch.retry_failed
        file = measured.get("run_file")
        return run.keeps_file and not (file and (self._launch.folder / file).exists())

    def complete(self, worker: Worker[PlannedRun, Row], world: Communicator, stop: Stop) -> Tally:
        Dealer(world, self._missing, stop, self._record, self._progress.show_if_due).run(worker)
        self._progress.finish()
        self._journal.close()
        # A job that finishes meanwhile may write its fuller table before this one is written.
        while True:
            finished = self._journal.closed()
            tally = self._write_table(self._journal.read())
            if self._journal.closed() == finished:
                return tally

    def _record(self, run: PlannedRun, measured: Row) -> None:
        self._journal.append(run.key, measured)
        self._made += 1
        self._progress.advance(measured["status"] == FAILED)

    def _write_table(self, done: Mapping[str, Row]) -> Tally:
        runs = [run for run in self._runs if run.key in done]
        rows = [run.row(done[run.key]) for run in runs]
        spec = self._spec
        heading = Heading(spec.title, spec.text, spec.variants, len(self._runs))
        write_sweep(self._launch.folder, rows, heading)
        failed = [f"{x['problem']} ({x['variant']}): {x['error']}" for x in rows if "error" in x]
        unasked = (run for run in runs if not run.options.agents)
        return Tally(
            planned=len(self._runs),
            rows=len(rows),
            made=self._made,
            stopped=self._made < len(self._missing),
            failed=len(failed),
            first_failure=failed[0] if failed else "",
            left_out=len(done.keys() - {run.key for run in runs}),
            lone_agents=sum(done[run.key].get("agents") == 1 for run in unasked),
        )
