"""Every rank prepares its own job, from its own part or run file, and all carry them out."""

from __future__ import annotations

import argparse
import os
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import Final

from mpi_discsp.agent.assembly import import_learning_search
from mpi_discsp.agent.options import AUTO, Options
from mpi_discsp.cli.destinations import RunFile
from mpi_discsp.cli.parts.job import PartJob
from mpi_discsp.cli.running import stopped_before_solving
from mpi_discsp.cli.solve_arguments import options_from
from mpi_discsp.errors import InputError
from mpi_discsp.files import check_writable, rename, same_file
from mpi_discsp.formats.parts.reading import read_part
from mpi_discsp.formats.parts.redacting import Redactor
from mpi_discsp.formats.request import Request
from mpi_discsp.model.parts.sharing import with_foreign_values
from mpi_discsp.model.problem import Problem
from mpi_discsp.results.provenance import Provenance, default_path
from mpi_discsp.results.run_file import sets
from mpi_discsp.runtime.control.signals import stop_requests
from mpi_discsp.runtime.mpi.communicator import Communicator
from mpi_discsp.runtime.parts.parties import SeveralParties
from mpi_discsp.runtime.parts.run import PartRun
from mpi_discsp.runtime.stages import Stages, StoppedError

RANK: Final = "{rank}"
_NEED_THE_WHOLE: Final = (
    "core_output",
    "competition",
    "distribution",
    "colors",
    "format",
    "capacity",
)


def solve_parts(arguments: argparse.Namespace, world: Communicator) -> int:
    redactor = Redactor(path := _own(arguments.own, world))

    def prepare(parties: SeveralParties) -> PartJob:
        if arguments.problem:
            raise InputError("both PROBLEM and --own are given", "Give one of them")
        _check_arguments(arguments, parties)
        options = _common_options(options_from(arguments), parties)
        usual = default_path("part")
        usual = parties.everyones(usual.with_stem(f"{usual.stem}-{RANK}"))[0]
        pattern = arguments.output or str(usual)
        run_file = _new_run_file(_own(pattern, world), arguments.force, path, parties)
        started = time.perf_counter()
        request = Request(
            deadline=arguments.deadline, minimize=arguments.minimize, maximize=arguments.maximize
        )
        problem = read_part(path, request, parties, redactor)
        if parties.any(arguments.start):
            start = _own(arguments.start, world) if arguments.start else None
            problem = _with_own_start(problem, start, parties)
        seconds = time.perf_counter() - started
        origin = Provenance.of(arguments.command_line, [path], seconds, world.size)
        notes = list(problem.notes)
        for name in ("agents", "partition"):
            if getattr(arguments, name) is not None:
                notes.append(f"--{name} was ignored: each part is an agent")
        job = PartJob(arguments, problem, options, origin, run_file, notes)
        job.pattern = pattern
        return job

    try:
        return _carry_out(prepare, world)
    except InputError as error:
        raise redactor.withheld or error from None


def resume_parts(arguments: argparse.Namespace, world: Communicator) -> int:
    from mpi_discsp.cli.stopped_run import StoppedRun

    def prepare(parties: SeveralParties) -> PartJob:
        _check_arguments(arguments, parties)
        path = _own(given := arguments.own or arguments.run, world)
        own = sets.candidates(path)
        stamps, names = zip(*parties.everyones((dict.fromkeys(own), path)), strict=True)
        newest = own[sets.common_stamp(stamps, names)]
        stopped = StoppedRun(newest, arguments, world.size)
        part, agents = stopped.problem.part, len(stopped.problem.agent_names)
        if part is None or (part.holders, agents) != ((world.rank,), world.size):
            cause = f"this is not the file of rank {world.rank} in a run on {world.size}"
            remedy = (
                f"Start {agents} ranks, each with the file that it wrote, as in 'run-{RANK}.h5'"
            )
            raise InputError(cause, remedy, path)
        options = parties.everyones(stopped.options)[0]
        output = _own(pattern := arguments.output or given, world)
        is_in_place = same_file(output, path)
        if is_in_place and newest != path:  # The next save needs the name that it has.
            rename(Path(newest), path, force=True)
            stopped.path = path
        is_new = parties.any(not is_in_place)
        if is_new and is_in_place:
            raise InputError("only some ranks have a new run file", "Give -o to all, or to none")
        new = _new_run_file(output, arguments.force, path, parties) if is_new else None
        run_file = new or RunFile.continued(path)
        job = PartJob(
            arguments, stopped.problem, options, stopped.provenance, run_file, stopped.notes
        )
        job.continue_from(stopped)
        job.pattern, job.has_whole_set = pattern, is_in_place
        return job

    return _carry_out(prepare, world)


def _with_own_start(problem: Problem, path: str | None, parties: SeveralParties) -> Problem:
    """A party learns the old values of the foreign variables that it sees."""
    from mpi_discsp.formats.assignment import Assignment, read_assignment, with_start

    try:
        old = read_assignment(path) if path else Assignment((), ())
    except InputError as error:
        if parties.agent == 0:
            raise
        # Rank 0 prints the error, whose cause may quote a private name.
        cause = "this is no solution that can be read"
        raise InputError(cause, "Try it with `check`", path, error.line) from None
    problem = with_start(problem, old)
    assert problem.start is not None
    return replace(problem, start=with_foreign_values(problem, problem.start[None], parties)[0])


def _own(pattern: str, world: Communicator) -> str:
    return pattern.replace(RANK, str(world.rank))


def _check_arguments(arguments: argparse.Namespace, parties: SeveralParties) -> None:
    remedy = "Leave it out. `split` takes options for reading, and `merge` gives a whole run"
    for name in _NEED_THE_WHOLE:
        if getattr(arguments, name, None):
            raise InputError(f"--{name.replace('_', '-')} needs the whole problem", remedy)
    if arguments.copies not in (None, 1, AUTO):
        raise InputError("a part stays on its one rank, so it has no copies", "Leave out --copies")
    if arguments.solution_output:
        arguments.solution_output = _own(arguments.solution_output, parties.world)
    _claim(arguments.solution_output, parties)


def _common_options(own: Options, parties: SeveralParties) -> Options:
    """Return rank 0's options. Another rank may repeat or omit them, but not contradict them."""
    first, usual = parties.everyones(own)[0], Options()
    for name in (option.name for option in fields(Options)):
        if getattr(own, name) not in (getattr(first, name), getattr(usual, name)):
            cause = f"ranks 0 and {parties.agent} differ in --{name.replace('_', '-')}"
            raise InputError(cause, "Give it to rank 0, whose options count for all")
    return replace(first, agents=None, copies=1)


def _new_run_file(path: str, force: bool, source: str, parties: SeveralParties) -> RunFile:
    run_file = RunFile(path, force, [source])
    check_writable(sets.next_of(path), force)
    _claim(path, parties)
    return run_file


def _claim(path: str | None, parties: SeveralParties) -> None:
    """One name may serve several ranks only if they do not share its folder."""
    token, target = parties.everyones(os.urandom(6).hex())[0], Path(os.path.realpath(path or "x"))
    claim, is_ours = target.with_name(f".{target.name[-200:]}.{token}"), False
    try:
        if path:
            check_writable(path, force=True)
            with suppress(OSError):
                claim.mkdir()
                is_ours = True
        is_taken = bool(path) and not is_ours and claim.exists()
        parties.everyones(None)  # Nobody gives up its claim before all have looked.
    finally:
        if is_ours:
            claim.rmdir()
    if is_taken:
        raise InputError("several ranks would write this file", f"Put {RANK} in its name", path)


def _carry_out(prepare: Callable[[SeveralParties], PartJob], world: Communicator) -> int:
    started, parties = time.perf_counter(), SeveralParties(world)
    with stop_requests() as stop:
        import_learning_search()
        try:
            stages = Stages(world, lambda: "signal" if stop.asked else "")
            job = parties.run(lambda: prepare(parties), stages)
            job.world = world
            watch = job.watch(lambda: stop.asked)
            outcome = PartRun(job.problem, job.options, world, watch, job.take_state()).finish()
            assert outcome is not None
            return world.broadcast(job.conclude(outcome, started))
        except StoppedError:
            return stopped_before_solving(world)
        except Exception as error:
            if world.rank == 0 or isinstance(error, InputError | MemoryError):
                raise
            # The launcher carries a fault's message to rank 0's host, and it may quote anything.
            raise RuntimeError(type(error).__name__).with_traceback(error.__traceback__) from None
