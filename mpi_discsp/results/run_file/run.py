"""A run file as a Python object. Each part is read when it is first asked for."""

from __future__ import annotations

import os
import weakref
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from mpi_discsp.errors import InputError
from mpi_discsp.formats.hdf5.input import GroupReader, open_binary, opened, require
from mpi_discsp.formats.hdf5.problem import read_problem, read_variable_names
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.constraints.registry import class_of
from mpi_discsp.model.domain import Label
from mpi_discsp.model.problem import Problem
from mpi_discsp.results.run_file import reader
from mpi_discsp.results.run_file.checkpoint import record_text
from mpi_discsp.results.run_file.reader import COUNT, Sizes
from mpi_discsp.results.run_file.record import Record
from mpi_discsp.results.solutions import Solutions
from mpi_discsp.results.table import Table
from mpi_discsp.runtime.outcome import COPY_COLUMNS, PHASES, SCORE_COLUMNS, Core, Outcome, Suspect


@dataclass(frozen=True, eq=False)
class Subproblem:
    """A core, which is proven unsolvable, or a suspect, which is not."""

    variables: list[str]
    constraints: list[str]
    variable_indices: IntArray
    constraint_indices: IntArray
    proven: bool
    minimal: bool = False
    smallest: bool = False


def load_run(path: str | os.PathLike[str]) -> Run:
    """Open a run file. Raises InputError if it, or later the part asked for, is damaged."""
    return Run(path)


class Run:
    """What a run found and measured. Variables, constraints and agents are numbered from 0."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = os.fspath(path)
        # Held open, so that all parts are of one file even if a newer checkpoint takes its name.
        self._file = open_binary(path)
        self._close = weakref.finalize(self, self._file.close)
        with self._root() as root:
            self._record = record = Record.from_json(record_text(root))
            self._sizes = Sizes.of(root)
            self._counters = reader.read_counters(root, self._sizes)
            self.resumable: bool = "checkpoint" in root
            self._listed = _ListedRows(self, root) if "listed" in root.group("solution") else None
            self._is_part = "part" in root.group("problem")
            self.owners_given = bool(root.group("problem").integer("owners_given"))
        self.status, self.stopped_by = record.status, record.stopped_by
        self.options, self.provenance = record.options, record.provenance
        self.ranks, self.cycles, self.breakouts = record.ranks, record.cycles, record.breakouts
        self.nccc, self.conflicts = record.nccc, record.conflicts
        self.all_found = record.all_found if self._listed is not None else None
        self.pooled_agents = record.pooled_agents
        # This is what `solve --json` has under the same key.
        self.objective: dict[str, Any] | None = dict(vars(record.score)) if record.score else None
        self.seconds = {"read": record.provenance.read_seconds, **record.seconds}
        self.messages, self.bytes, self.checks = (int(c.sum()) for c in self._counters.values())

    def close(self) -> None:
        """Parts that have been read stay available."""
        self._close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Run {self.path!r}: {self.status}>"

    def _root(self) -> AbstractContextManager[GroupReader]:
        if self._file.closed:
            raise InputError("the run has been closed", "Load it again", self.path)
        return opened(self._file, self.path)

    def _integers(self, group: str, name: str, size: int | None, below: int | None) -> IntArray:
        with self._root() as root:
            return root.group(group).integers(name, size=size, below=below)

    def _table(self, path: str, stride: int, /, **bounds: int) -> Table:
        with self._root() as group:
            for name in path.split("/"):
                group = group.group(name)
            return Table(reader.read_columns(group, **bounds), stride)

    @cached_property
    def problem(self) -> Problem:
        """The problem, with the owners that the run gave its variables."""
        with self._root() as root:
            return read_problem(root.group("problem"), partitioned=True)

    @cached_property
    def variable_names(self) -> Sequence[str]:
        with self._root() as root:
            return read_variable_names(root.group("problem"), self._sizes.variables)

    @cached_property
    def agent_names(self) -> tuple[str, ...]:
        with self._root() as root:
            return tuple(root.group("problem").texts("agent_names"))

    @cached_property
    def owner(self) -> IntArray:
        """Each variable's agent."""
        return self._integers("problem", "owner", self._sizes.variables, self._sizes.agents)

    @cached_property
    def values(self) -> IntArray:
        """Each variable's value in the solution, or else in the best assignment of breakout."""
        return self._integers("solution", "values", self._sizes.variables, None)

    @cached_property
    def assignment(self) -> dict[str, Label]:
        """`values` by name, with symbols spelt out."""
        problem, labels = self.problem, self.values.tolist()
        if problem.symbols:
            for variable, value in enumerate(labels):
                if 0 <= value < len(problem.symbols):  # An empty domain leaves no value to spell.
                    labels[variable] = problem.label(variable, value)
        return dict(zip(problem.variable_names, labels, strict=True))

    @property
    def solution(self) -> dict[str, Label] | None:
        """The solution by name, if there is one. A part's has its own variables only."""
        return self.problem.labelled(self.values) if self.status == "satisfiable" else None

    @property
    def solutions(self) -> Solutions | None:
        """The solutions that `--solutions` listed. They are read as they are gone through."""
        return None if self._listed is None else Solutions(self.problem, self._listed)

    @cached_property
    def violated(self) -> IntArray:
        """The constraints that `values` violates."""
        return self._integers("solution", "violated", None, self._sizes.constraints)

    @cached_property
    def weights(self) -> IntArray:
        """Each constraint's weight at the end of breakout."""
        return self._integers("breakout", "weights", self._sizes.constraints, COUNT)

    @cached_property
    def increments(self) -> Table:
        """Every rise of a weight. In a thinned trace, steps are rounded up to the stride."""
        bounds = {"step": COUNT, "constraint": self._sizes.constraints, "amount": COUNT}
        return self._table("breakout/increments", self._record.increment_stride, **bounds)

    def weights_at(self, step: int) -> IntArray:
        """Return each constraint's weight after so many breakout steps.

        A thinned trace gives those of the last multiple of `increments.stride` up to the step.
        """
        if not 0 <= step <= self.breakouts:
            raise InputError(f"there is no breakout step {step}", f"Give 0 to {self.breakouts}")
        rises = self.increments
        done = np.minimum(rises["step"], self.breakouts) <= step
        weights = np.ones(self._sizes.constraints, np.int64)
        np.add.at(weights, rises["constraint"][done], rises["amount"][done])
        return weights

    @cached_property
    def cycle_trace(self) -> Table:
        """Violations at each cycle, and the moves and breakouts so far."""
        bounds = dict.fromkeys(("cycle", "violations", "moves", "breakouts"), COUNT)
        return self._table("breakout/trace", self._record.cycle_stride, **bounds)

    @cached_property
    def switches(self) -> IntArray:
        """The cycles after which a search began."""
        return self._integers("breakout", "switches", None, COUNT)

    @cached_property
    def order(self) -> IntArray:
        """The variables, in the order in which they joined the search."""
        return self._integers("search", "order", None, self._sizes.variables)

    @cached_property
    def search_trace(self) -> Table:
        """Who held each token, how deep the search was, and its conflicts so far."""
        bounds = dict.fromkeys(("step", "token", "agent", "depth", "conflicts"), COUNT)
        bounds["agent"] = self._sizes.agents
        return self._table("search/trace", self._record.search_stride, **bounds)

    @cached_property
    def objective_trace(self) -> Table:
        """The best value and the bound over the seconds of solving. NaN stands for unknown."""
        if self.objective is None:
            return Table({name: np.empty(0) for name in SCORE_COLUMNS})
        with self._root() as root:
            return Table(reader.read_score_trace(root))

    @cached_property
    def traffic(self) -> Table:
        """A row per sender and receiver that talked."""
        pair = dict.fromkeys(("sender", "receiver"), self._sizes.agents)
        return self._table("traffic", 1, **pair, messages=COUNT, bytes=COUNT)

    @cached_property
    def copies(self) -> Table:
        """A row per copy, or no column at all if there was only one."""
        with self._root() as root:
            if "copies" not in root:
                return Table({})
        return self._table("copies", 1, **dict.fromkeys(COPY_COLUMNS, COUNT))

    @cached_property
    def counters(self) -> Table:
        """Messages, bytes and checks: a row per agent and phase."""
        agents = np.repeat(_texts(self.agent_names), len(PHASES))
        counts = {name: counts.ravel() for name, counts in self._counters.items()}
        return Table({"agent": agents, "phase": _texts(PHASES * self._sizes.agents), **counts})

    @cached_property
    def variables(self) -> Table:
        """A row per variable."""
        labels, symbolic = list(self.assignment.values()), bool(self.problem.symbols)
        return Table(
            {
                "name": _texts(self.assignment),
                "agent": _texts(self.agent_names)[self.owner],
                "value": np.array(labels, object if symbolic else np.int64),
                "in_core": _marked(self._sizes.variables, (c.variables for c in self._cores)),
            }
        )

    @cached_property
    def constraints(self) -> Table:
        """A row per constraint. Spelling the names of millions takes a while."""
        problem, size = self.problem, self._sizes.constraints
        kinds, kind_of = np.unique(problem.constraints.kinds, return_inverse=True)
        return Table(
            {
                "name": _texts(map(problem.constraint_name, range(size))),
                "kind": _texts(class_of(kind).kind_name for kind in kinds.tolist())[kind_of],
                "weight": self.weights,
                "violated": _marked(size, [self.violated]),
                "in_core": _marked(size, (core.constraints for core in self._cores)),
            }
        )

    @cached_property
    def cores(self) -> tuple[Subproblem, ...]:
        return tuple(self._named(core, True, core.minimal, core.smallest) for core in self._cores)

    @property
    def core(self) -> Subproblem | None:
        """The first core."""
        return self.cores[0] if self.cores else None

    @cached_property
    def suspects(self) -> tuple[Subproblem, ...]:
        return tuple(self._named(suspect, False) for suspect in self._suspects)

    def _named(self, part: Core | Suspect, *claims: bool) -> Subproblem:
        variables = list(map(self.problem.name, part.variables.tolist()))
        constraints = list(map(self.problem.constraint_name, part.constraints.tolist()))
        return Subproblem(variables, constraints, part.variables, part.constraints, *claims)

    @cached_property
    def _cores(self) -> tuple[Core, ...]:
        with self._root() as root:
            return reader.read_cores(root, self._sizes)

    @cached_property
    def _suspects(self) -> tuple[Suspect, ...]:
        with self._root() as root:
            return reader.read_suspects(root, self._sizes)


class _ListedRows:
    """These are `Rows` that stay in the run file."""

    def __init__(self, run: Run, root: GroupReader) -> None:
        dataset = root.group("solution").dataset("listed")
        fits = dataset.ndim == 2 and dataset.shape[1] == run._sizes.variables
        require(fits and dataset.dtype.kind == "i", "a listed solution lacks some values")
        self._run = run
        self.shape: tuple[int, ...] = dataset.shape
        self.dtype: np.dtype[Any] = dataset.dtype.newbyteorder("=")

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, rows: slice) -> IntArray:
        with self._run._root() as root:
            return np.asarray(root.group("solution").dataset("listed")[rows], self.dtype)


def outcome_of(run: Run) -> Outcome:
    """Return all that the run file was written from, but for the state that only `resume` needs."""
    facts = {name: fact for name, fact in vars(run._record).items() if name != "provenance"}
    arrays = ("owner", "agent_names", "values", "violated", "weights", "switches", "order")
    tables = ("traffic", "increments", "cycle_trace", "search_trace")
    facts |= {name: getattr(run, name) for name in arrays + tables}
    if run._is_part:
        facts["joined"] = run._table("search/joined", 1, team=COUNT, time=COUNT)
    facts["solutions"] = run._listed
    facts["copy_counts"] = dict(run.copies)
    facts["score_trace"] = np.column_stack([*run.objective_trace.values()])
    return Outcome(
        **facts, cores=run._cores, suspects=run._suspects, counters=run._counters, state={}
    )


def with_earlier_findings(outcome: Outcome, path: str, earlier: Record) -> Outcome:
    """Complete the outcome of a resumed run that never began, from the file that it resumed."""
    with load_run(path) as run:
        if run._record != earlier:  # Another job has replaced the file.
            return outcome
        own = "stopped_by options ranks control_messages seconds state solutions"
        return replace(outcome_of(run), **{name: getattr(outcome, name) for name in own.split()})


def _texts(texts: Iterable[str]) -> NDArray[Any]:
    return np.array(list(texts), object)


def _marked(size: int, parts: Iterable[IntArray]) -> NDArray[np.bool_]:
    marks = np.zeros(size, np.bool_)
    for indices in parts:
        marks[indices] = True
    return marks
