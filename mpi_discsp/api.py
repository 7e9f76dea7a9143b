"""The functions for use from Python. `docs/python.md` shows them at work."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

from mpi_discsp.agent.options import Options
from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.model.domain import Label
from mpi_discsp.model.problem import Problem
from mpi_discsp.runtime.mpi.communicator import Communicator
from mpi_discsp.runtime.outcome import Outcome
from mpi_discsp.runtime.solving import SolverRun
from mpi_discsp.scalars import native

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm

    from mpi_discsp.modelling import Model


@dataclass(frozen=True)
class Result:
    """What `solve` found. The fields are those of `mpi-discsp solve --json`."""

    status: str
    solution: dict[str, Label] | None = field(repr=False)
    core: dict[str, Any] | None
    cores: list[dict[str, Any]] = field(repr=False)
    best: dict[str, Any] | None = field(repr=False)
    suspects: list[dict[str, Any]] = field(repr=False)
    stopped_by: str | None
    messages: int
    bytes: int
    cycles: int
    breakouts: int
    checks: int
    nccc: int
    conflicts: int
    seconds: dict[str, float]
    output: str | None
    objective: dict[str, Any] | None = None
    solutions: Sequence[dict[str, Label]] | None = None
    all_found: bool | None = None
    moved: list[str] | None = field(default=None, repr=False)
    copies: int = 1


def read(
    *paths: str | os.PathLike[str],
    format: str | None = None,
    colors: int | None = None,
    deadline: int | None = None,
    distribution: str | None = None,
    minimize: str | None = None,
    maximize: str | None = None,
    capacity: Mapping[str, int] | None = None,
) -> Problem:
    """Read a problem from a file in any format that `mpi-discsp solve` takes, for `solve`."""
    from mpi_discsp.formats.reading import read_problem

    names = [os.fspath(path) for path in paths]
    colors, deadline = native(colors), native(deadline)
    return read_problem(
        names,
        format=format,
        colors=colors,
        deadline=deadline,
        distribution=distribution,
        minimize=native(minimize),
        maximize=native(maximize),
        capacity={native(name): native(amount) for name, amount in (capacity or {}).items()},
    )


def solve(
    problem: Model | Problem | None,
    comm: Intracomm | None = None,
    *,
    output: str | os.PathLike[str] | None = None,
    force: bool = False,
    **options: Any,
) -> Result:
    """Solve a problem under the options of `mpi-discsp solve`, and perhaps write a run file.

    With a communicator, all its ranks call this and all get the result. Only rank 0's arguments
    count. Bad input raises `InputError` on every rank.
    """
    path = None if output is None else os.fspath(output)
    private = None if comm is None else comm.Dup()  # Our messages must not meet the caller's.
    world = Communicator(private)
    try:
        prepared = world.on_root(lambda: _prepare(problem, options, path, force))
        whole, chosen = prepared or (None, Options())
        outcome = SolverRun(whole, chosen, world).finish()
        result = world.broadcast(world.on_root(lambda: _conclude(whole, outcome, path, force)))
    except InputError:
        raise
    except Exception:
        if world.size > 1:  # The other ranks would wait for this one for ever.
            import traceback

            traceback.print_exc()
            world.abort(1)
        raise
    finally:
        if private is not None:
            private.Free()
    return result


def _prepare(
    problem: Model | Problem | None, options: dict[str, Any], output: str | None, force: bool
) -> tuple[Problem, Options]:
    from mpi_discsp.files import check_writable

    aims = {name: native(options.pop(name, None)) for name in ("minimize", "maximize")}
    start = options.pop("start", None)
    known = [*(option.name for option in fields(Options)), *aims, "start"]
    for name in options:
        if name not in known:
            raise InputError(f"there is no option {name!r}", suggestion(name, known, "Remove it"))
    if not isinstance(problem, Problem) and not hasattr(problem, "problem"):
        raise InputError("no problem was given", "Pass a Model, or what `read` returns")
    if output is not None:
        check_writable(output, force)
    assert problem is not None
    whole = problem if isinstance(problem, Problem) else problem.problem()
    if any(text is not None for text in aims.values()):
        from mpi_discsp.formats.request import Request
        from mpi_discsp.formats.requested_objective import with_objective

        whole = with_objective(whole, Request(**aims))
    return whole if start is None else _with_start(whole, start), Options(**options)


def _with_start(problem: Problem, start: object) -> Problem:
    from mpi_discsp.formats.assignment import Assignment, read_assignment, with_start

    if isinstance(start, Mapping):
        return with_start(problem, Assignment([*map(str, start)], [*map(native, start.values())]))
    if not isinstance(start, str | os.PathLike):
        raise InputError("start is no solution", "Give a dictionary of values, or a file's name")
    return with_start(problem, read_assignment(os.fspath(start)))


def _conclude(
    problem: Problem | None, outcome: Outcome | None, output: str | None, force: bool
) -> Result:
    from mpi_discsp.results.text.answer import summary_json

    assert problem is not None and outcome is not None
    if output is not None:
        from mpi_discsp.results.provenance import Provenance
        from mpi_discsp.results.run_file.writer import write_run

        write_run(output, problem, outcome, Provenance(ranks=outcome.ranks), force)
    told = summary_json(problem, outcome, {}, output)
    return Result(**{item.name: told[item.name] for item in fields(Result)})
