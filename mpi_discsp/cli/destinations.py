"""The files that a run writes. Each is checked before solving, and none replaces another's."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Final

from mpi_discsp.cli.terminal import note
from mpi_discsp.errors import InputError
from mpi_discsp.files import check_writable, same_file
from mpi_discsp.model.problem import Problem
from mpi_discsp.runtime.outcome import Core, Outcome

_HEAD_BYTES: Final = 1 << 16  # These first bytes of a run file hold its times, host and command.


def _check(path: Path, force: bool, others: Iterable[str | Path]) -> None:
    if str(path) == "-":
        raise InputError("this file cannot go to standard output", "Give it a name", "-")
    if any(same_file(path, other) for other in others):
        raise InputError("the run needs this file otherwise", "Choose another name", str(path))
    check_writable(path, force)


class RunFile:
    """One name for a run's checkpoints and for its result."""

    def __init__(self, path: str | Path, force: bool, inputs: Iterable[str] = ()) -> None:
        self.path, self._force = Path(path), force
        # This is the name that was asked for, if another job took it meanwhile.
        self.lost: Path | None = None
        self._ours: tuple[int, bytes] | None = None
        _check(self.path, force, inputs)

    @classmethod
    def continued(cls, path: str | Path) -> RunFile:
        """Return a stopped run's file, which is ours to replace for as long as it is unchanged."""
        file = cls(path, force=True)
        file._force, file._ours = False, _mark(file.path)
        return file

    def write(self, writer: Callable[[Path, bool], None]) -> None:
        """The writer is given a name, and whether it may replace a file of that name."""
        ours = self._ours is not None and self._ours == _mark(self.path)
        try:
            writer(self.path, self._force or ours)
        except InputError:
            if self._force or ours or not os.path.exists(self.path):
                raise
            self.lost = self.lost or self.path
            self.path = self.lost.with_stem(f"{self.lost.stem[:50]}-{os.urandom(5).hex()}")
            writer(self.path, False)
        self._ours = _mark(self.path)


def _mark(path: Path) -> tuple[int, bytes] | None:
    """Return what tells one run file from another. Inodes and times waver on NFS."""
    try:
        with path.open("rb") as file:
            return os.fstat(file.fileno()).st_size, file.read(_HEAD_BYTES)
    except OSError:
        return None


class CoreFiles:
    """Unsolvable subproblems as problem files: core.toml, or core-1.toml, core-2.toml, ..."""

    def __init__(self, path: str, force: bool, most: int, others: Sequence[str | Path]) -> None:
        from mpi_discsp.formats.source import without_packing
        from mpi_discsp.formats.writing import output_format

        self._path, self._force = Path(path), force
        self._stem = os.path.splitext(without_packing(self._path.name))[0]
        self._ending = self._path.name.removeprefix(self._stem)
        self.written: list[str] = []
        try:
            output_format(path)
        except InputError as error:
            raise InputError(error.cause, "End it with .toml, .xml or .h5", path) from None
        _check(self._path, force, others)
        if most > 1:
            for taken in self._numbered_already(most):
                _check(taken, force, others)

    def _numbered_already(self, most: int) -> list[Path]:
        pattern = re.compile(f"{re.escape(self._stem)}-([1-9][0-9]*){re.escape(self._ending)}")
        matches = ((path, pattern.fullmatch(path.name)) for path in self._path.parent.glob("*"))
        return [path for path, match in matches if match and int(match[1]) <= most]

    def write(self, problem: Problem, cores: Sequence[Core]) -> None:
        from mpi_discsp.formats.writing import write_problem
        from mpi_discsp.model.subproblem import with_background

        for number, core in enumerate(cores, 1):
            numbered = self._path.with_name(f"{self._stem}-{number}{self._ending}")
            path = numbered if len(cores) > 1 else self._path
            part = with_background(problem, core.variables, core.constraints)
            for text in write_problem(part, path, force=self._force):
                note(f"{path}: {text}")
            self.written.append(str(path))


class SolutionFile:
    """The solution, or the assignment that `--relax` has found, as CSV or JSON."""

    def __init__(self, path: str, force: bool, others: Sequence[str | Path]) -> None:
        from mpi_discsp.results.solution_file import ENDINGS

        self.path, self._force = Path(path), force
        if self.path.suffix.lower() not in ENDINGS:
            raise InputError(
                "the name does not say what to write", "End it with .csv or .json", path
            )
        _check(self.path, force, others)

    def write(self, problem: Problem, outcome: Outcome) -> bool:
        """Return False if there is nothing to write."""
        from mpi_discsp.results.solution_file import write_solution

        if outcome.has_answer:
            write_solution(self.path, problem, outcome, self._force)
        return outcome.has_answer
