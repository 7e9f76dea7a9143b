"""Rank 0's side of a run: notes, progress, checkpoints, the files and the printed answer."""

from __future__ import annotations

import argparse
import shlex
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from mpi_discsp.agent.options import Options
from mpi_discsp.cli.destinations import CoreFiles, RunFile, SolutionFile
from mpi_discsp.cli.main import BAD_INPUT, STOPPED, discard_output
from mpi_discsp.cli.progress import TICK_SECONDS, Progress
from mpi_discsp.cli.summary import summary_lines
from mpi_discsp.cli.terminal import complain
from mpi_discsp.errors import InputError
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.objective.objective import GIVEN_UP
from mpi_discsp.model.problem import Problem
from mpi_discsp.results.provenance import Provenance
from mpi_discsp.results.run_file.record import Record
from mpi_discsp.results.run_file.writer import write_run
from mpi_discsp.results.text.answer import json_text, labelled_in_blocks, summary_json
from mpi_discsp.results.text.phrases import plain
from mpi_discsp.results.text.wording import caveats
from mpi_discsp.runtime.control.ranks import Watch
from mpi_discsp.runtime.outcome import Outcome, Score
from mpi_discsp.runtime.solution_store import SolutionStore

if TYPE_CHECKING:
    from mpi_discsp.cli.stopped_run import StoppedRun


class Job:
    def __init__(
        self,
        arguments: argparse.Namespace,
        problem: Problem,
        options: Options,
        provenance: Provenance,
        run_file: RunFile,
        notes: Sequence[str],
    ) -> None:
        self.problem, self.options = problem, options
        self._arguments, self._provenance, self._run_file = arguments, provenance, run_file
        self._as_given, self._notes = problem, list(notes)
        self._state: Mapping[str, IntArray] | None = None
        self._earlier: Record | None = None
        self._earlier_path = ""
        self._progress = Progress()
        self._announced: int | float | None = None  # This was on the last `o` line.
        self._errors: list[InputError] = []
        self._core_files, self._solution_file, self._has_solution_file = None, None, False
        self._solutions = SolutionStore(run_file.path.parent)
        others = [str(run_file.path), *provenance.inputs]
        if arguments.solution_output:
            self._solution_file = SolutionFile(arguments.solution_output, arguments.force, others)
        if arguments.core_output:
            self._core_files = CoreFiles(
                arguments.core_output, arguments.force, options.cores, others
            )

    def continue_from(self, stopped: StoppedRun) -> None:
        self._earlier, self._earlier_path, self._state = stopped.record, stopped.path, stopped.state
        stopped.copy_solutions(self._solutions)
        self._progress = Progress(stopped.record.seconds["solve"])
        if not stopped.owners_given:
            self._as_given = replace(self.problem, owner=None, agent_names=())

    def take_state(self) -> Mapping[str, IntArray] | None:
        """Hand over the saved state. It may be large, so the job does not keep it."""
        state, self._state = self._state, None
        return state

    def watch(self, interrupted: Callable[[], bool]) -> Watch:
        """Solving is about to begin, so this is also when the notes are shown."""
        for text in self._notes:
            self._progress.note(text)
        progress = None if self._arguments.quiet else self._progress.show
        every = self._arguments.checkpoint_every
        self._progress.solutions = self._solutions
        terms = interrupted, progress, TICK_SECONDS, self._checkpoint, every
        return Watch(*terms, score=self._on_score, solutions=self._solutions)

    def _on_score(self, score: Score) -> None:
        self._progress.score = score
        is_due = self._arguments.competition and self.problem.objective and score.name != GIVEN_UP
        if is_due and score.value not in (None, self._announced):
            self._announced = score.value
            self._progress.clear()
            with suppress(OSError):
                print(f"o {score.value}", flush=True)

    def _checkpoint(self, outcome: Outcome) -> None:
        try:
            self._save(self._in_total(outcome))
        except InputError as error:
            self._tell(f"solving goes on without this checkpoint: {error}")

    def _save(self, outcome: Outcome) -> None:
        self._run_file.write(
            lambda path, force: write_run(path, self._as_given, outcome, self._provenance, force)
        )

    def _in_total(self, outcome: Outcome) -> Outcome:
        """Add what earlier parts of the run took. The agents keep their own counts."""
        if self._earlier is None:
            return outcome
        before, limit = self._earlier.seconds, outcome.options.time_limit
        limit = None if limit is None else before["solve"] + limit
        return replace(
            outcome,
            options=replace(outcome.options, time_limit=limit),
            seconds={name: part + before.get(name, 0) for name, part in outcome.seconds.items()},
            control_messages=outcome.control_messages + self._earlier.control_messages,
        )

    def conclude(self, outcome: Outcome, started: float) -> int:
        """Write the files, print the answer even if that failed, and give the exit status."""
        self._progress.clear()
        if self._earlier and outcome.is_state_inherited:
            from mpi_discsp.results.run_file.run import with_earlier_findings

            with suppress(InputError):  # The checkpoint itself is whole without them.
                outcome = with_earlier_findings(outcome, self._earlier_path, self._earlier)
        outcome = self._in_total(outcome)
        if outcome.score:
            self._on_score(outcome.score)
        saved = self._attempt(lambda: self._save(outcome))
        if saved and self._run_file.lost:
            cause = "another job wrote this file meanwhile, and it was left alone"
            remedy = f"Find this run in {self._run_file.path}"
            self._errors.append(InputError(cause, remedy, str(self._run_file.lost)))
        self._attempt(lambda: self._save_cores(outcome))
        self._attempt(lambda: self._save_solution(outcome))
        output = str(self._run_file.path) if saved else None
        self._announce(lambda: self._answer(outcome, output, started))
        if self._errors:
            return BAD_INPUT
        return 0 if outcome.is_decided else STOPPED

    def _announce(self, answer: Callable[[], Iterable[str]]) -> None:
        self._attempt(lambda: _print(answer()))
        for error in self._errors:
            complain(str(error))

    def _resume_command(self, output: str) -> str:
        return f"mpi-discsp resume {shlex.quote(output)}"

    def _attempt(self, step: Callable[[], None]) -> bool:
        try:
            step()
        except InputError as error:
            self._errors.append(error)
            return False
        return True

    def _save_cores(self, outcome: Outcome) -> None:
        if self._core_files and outcome.cores:
            self._core_files.write(self._as_given, outcome.cores)
        elif self._core_files:
            self._add_note("--core-output wrote nothing: no subproblem was proven unsolvable")

    def _save_solution(self, outcome: Outcome) -> None:
        if self._solution_file:
            self._has_solution_file = self._solution_file.write(self.problem, outcome)
        if self._solution_file and not self._has_solution_file:
            self._add_note("--solution-output wrote nothing: there is no solution to write")

    def _add_note(self, note: str) -> None:
        """Show a note now, and keep it for the JSON."""
        self._notes.append(note)
        self._tell(note)

    def _tell(self, note: str) -> None:
        self._progress.note(note)

    def _answer(self, outcome: Outcome, output: str | None, started: float) -> Iterable[str]:
        cores = self._core_files.written if self._core_files else []
        if self._arguments.json:
            seconds = self._seconds(started)
            facts = summary_json(self.problem, outcome, seconds, output, labelled_in_blocks)
            notes = [*self._notes, *caveats(self.problem, outcome)]
            return json_text({**facts, "notes": notes, "core_files": cores})
        lines = summary_lines(self.problem, outcome)
        lines += [plain(f"Unsolvable subproblem: {path}") for path in cores]
        if self._has_solution_file:
            lines.append(plain(f"Solution file: {self._arguments.solution_output}"))
        if output:
            lines.append(plain(f"Run file: {output}"))
        if output and outcome.state:
            lines.append(plain(f"Continue it with: {self._resume_command(output)}"))
        if self._arguments.competition:
            from mpi_discsp.formats.xcsp import competition_lines

            score = outcome.score
            optimum = score.value if score and score.optimal else None
            verdict = competition_lines(self.problem, outcome.status, outcome.values, optimum)
            lines = [verdict, *(f"c {line}".rstrip() for line in lines)]
        return ["\n".join(lines)]

    def _seconds(self, started: float) -> dict[str, float]:
        total = time.perf_counter() - started
        if self._earlier:
            total += self._earlier.provenance.read_seconds + self._earlier.seconds["solve"]
        return {"read": self._provenance.read_seconds, "total": total}


def _print(answer: Iterable[str]) -> None:
    try:
        for piece in answer:
            print(piece, end="")
        print(flush=True)
    except BrokenPipeError:  # The reader has seen enough.
        discard_output()
    except OSError as error:
        discard_output()
        cause = f"cannot print the answer ({error.strerror})"
        raise InputError(cause, "See it with `mpi-discsp show`") from error
