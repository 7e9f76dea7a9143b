"""One party's side of a run: it writes its own run file, and only rank 0 prints."""

from __future__ import annotations

import os
import shlex
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from mpi_discsp.cli.job import Job
from mpi_discsp.errors import InputError
from mpi_discsp.files import rename
from mpi_discsp.results.run_file.sets import next_of
from mpi_discsp.results.run_file.writer import write_run
from mpi_discsp.runtime.control.ranks import Watch
from mpi_discsp.runtime.mpi.communicator import Communicator
from mpi_discsp.runtime.outcome import Outcome


class PartJob(Job):
    """All ranks save at once, as `results/run_file/sets.py` describes."""

    world: Communicator
    pattern = ""  # This is the run file's name as it was given, perhaps with {rank}.
    has_whole_set = False  # The parties' files can be resumed, and must stay so.

    def watch(self, interrupted: Callable[[], bool]) -> Watch:
        if self.world.rank == 0:
            return super().watch(interrupted)
        return Watch(interrupted, checkpoint=self._checkpoint, solutions=self._solutions)

    def _tell(self, note: str) -> None:
        if self.world.rank == 0:
            super()._tell(note)

    def _save(self, outcome: Outcome) -> None:
        """If one party cannot write, the others keep a verdict, but do not spoil a whole set."""
        origin = replace(self._provenance, stamp=self.world.broadcast(os.urandom(12).hex()))
        waiting = next_of(self._run_file.path)
        errors = self._together(lambda: write_run(waiting, self.problem, outcome, origin, True))
        if errors and outcome.state and (self.has_whole_set or outcome.stopped_by == "checkpoint"):
            with suppress(OSError):
                waiting.unlink()
            raise next(iter(errors.values()))

        def commit() -> None:
            if self.world.rank not in errors:
                self._run_file.write(lambda path, force: rename(waiting, path, force))

        self.has_whole_set = not errors
        if failures := self._together(commit) | errors:
            raise next(iter(failures.values()))

    def _together(self, step: Callable[[], None]) -> dict[int, InputError]:
        """Return the errors of all ranks, by rank."""
        own = None
        try:
            step()
        except InputError as error:
            own = error
        return {rank: error for rank, error in enumerate(self.world.everyones(own)) if error}

    def _announce(self, answer: Callable[[], Iterable[str]]) -> None:
        everyones = (error for errors in self.world.gather(self._errors) for error in errors)
        self._errors = [*{str(error): error for error in everyones}.values()]
        if self.world.rank == 0:
            super()._announce(answer)

    def _resume_command(self, output: str) -> str:
        launcher = f"mpirun -n {self.world.size} " if self.world.size > 1 else ""
        command = f"{launcher}mpi-discsp resume --own {shlex.quote(self.pattern)}"
        if launcher and self.pattern == output:
            return f"{command}, each rank with its own file"
        return command
