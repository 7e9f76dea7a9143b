"""Picks the command, and turns whatever goes wrong into one message and an exit status.

A command module has `add_arguments`, and either `run`, which rank 0 alone calls, or
`run_on_all_ranks`. The latter must raise an InputError on all ranks or on none.
"""

from __future__ import annotations

import argparse
import importlib
import io
import os
import sys
import time
from collections.abc import Sequence
from contextlib import nullcontext, redirect_stdout, suppress
from typing import NoReturn

from mpi_discsp import __version__
from mpi_discsp.cli.terminal import complain, note
from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.runtime.control.signals import stop_requests
from mpi_discsp.runtime.mpi.communicator import Communicator
from mpi_discsp.runtime.mpi.launcher import launch_of

FAULT, BAD_INPUT, STOPPED = 1, 2, 3

COMMANDS = {
    "solve": "solve a problem and write a run file",
    "resume": "continue a stopped run",
    "check": "verify a solution and name what it violates",
    "show": "summarise a run file in the terminal",
    "report": "write a page with plots for a run or a sweep",
    "convert": "rewrite a problem in another format",
    "split": "write a problem as parts, a file for each agent",
    "merge": "join the run files of a problem's parts",
    "generate": "make a random problem",
    "sweep": "run problems x options x seeds",
    "doctor": "report on the MPI library, the ranks and the kernels",
}
_STOPPABLE = ("solve", "resume", "sweep")  # These heed a signal that comes while MPI is starting.
_GRACE_SECONDS = 0.5
# MPICH's mpirun sets this. It gives up once a rank's input pipe is full, before any program could
# start to drain it, so all that we can do is tell whoever tries a small input first.
_HYDRA = "HYDI_CONTROL_FD"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        remedy = f"See `{self.prog} --help`"
        if message.startswith("unrecognized arguments: -"):
            remedy = suggestion(message.split()[2], self._option_string_actions, remedy)
        raise InputError(message, remedy)


def _parse(words: Sequence[str]) -> tuple[str, argparse.Namespace]:
    if not words or words[0] not in COMMANDS:
        _answer_without_command(words)
    module = importlib.import_module(f"mpi_discsp.cli.commands.{words[0]}")
    parser = _Parser(f"mpi-discsp {words[0]}", description=module.__doc__, allow_abbrev=False)
    module.add_arguments(parser)
    return module.__name__, parser.parse_args(words[1:])


def _answer_without_command(words: Sequence[str]) -> NoReturn:
    parser = _Parser(
        "mpi-discsp",
        usage="[mpirun -n RANKS] mpi-discsp COMMAND ...",
        description="commands:\n" + "\n".join(f"  {n:10}{job}" for n, job in COMMANDS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"mpi-discsp {__version__}")
    parser.parse_known_args(words[:1])
    remedy = f"Choose from {', '.join(COMMANDS)}"
    if not words:
        raise InputError("no command was given", remedy)
    raise InputError(f"there is no command {words[0]!r}", suggestion(words[0], COMMANDS, remedy))


def _parse_together(words: Sequence[str], world: Communicator) -> tuple[str, argparse.Namespace]:
    """A launcher may give each rank a command of its own, so one's mistake must stop them all."""
    try:
        # Only rank 0 prints the help.
        with redirect_stdout(io.StringIO() if world.rank else sys.stdout):
            name, arguments = _parse(words)
        own: str | BaseException = words[0] + (" --own" if getattr(arguments, "own", None) else "")
    except (InputError, SystemExit) as ending:
        own = ending
    commands = world.everyones(own)
    for command in commands:
        if isinstance(command, BaseException):
            raise command
    for rank, command in enumerate(commands):
        if command != commands[0]:
            cause = f"rank 0 was given `{commands[0]}`, and rank {rank} `{command}`"
            raise InputError(cause, "Give every rank the same command")
    return name, arguments


def _run(words: Sequence[str], world: Communicator) -> int:
    name, arguments = _parse_together(words, world)
    arguments.command_line = ["mpi-discsp", *words]
    module = sys.modules[name]
    if world.rank == 0 and _HYDRA in os.environ and _reads_standard_input(arguments):
        note(
            "MPICH's mpirun ends the job if more than 64 kB is piped in. "
            "For a larger input, give a file's name, or <(COMMAND) in bash"
        )
    if hasattr(module, "run_on_all_ranks"):
        return int(module.run_on_all_ranks(arguments, world))
    return int(world.broadcast(world.on_root(lambda: module.run(arguments))))


def _reads_standard_input(arguments: argparse.Namespace) -> bool:
    inputs = [value for name, value in vars(arguments).items() if name != "output"]
    return "-" in [*inputs, *getattr(arguments, "problem", ())]


def main(words: Sequence[str] | None = None) -> int:
    """Without words, it takes the process's own and expects the process to end."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy would start a thread per core.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    given = sys.argv[1:] if words is None else words
    is_stoppable = bool(given) and given[0] in _STOPPABLE
    with stop_requests(words is None) if is_stoppable else nullcontext():
        try:
            world = Communicator.launched()
        except InputError as error:
            return _refuse_launch(error)
        return _run_guarded(given, world)


def _refuse_launch(error: InputError) -> int:
    """The first copy speaks for all. The others linger, or the launcher would end it unheard."""
    launch = launch_of(os.environ)
    if launch and launch.rank:
        time.sleep(_GRACE_SECONDS)
    else:
        complain(str(error))
    return BAD_INPUT


def _run_guarded(words: Sequence[str], world: Communicator) -> int:
    try:
        status = _run(words, world)
        sys.stdout.flush()
    except InputError as error:
        if world.rank == 0:
            complain(str(error))
        return BAD_INPUT
    except BrokenPipeError:  # The reader has left, as in `mpi-discsp ... | head`.
        discard_output()
        world.abort(FAULT)
        return FAULT
    except KeyboardInterrupt as error:
        return _end_job(world, error, STOPPED)
    except Exception as error:
        return _end_job(world, error, FAULT)
    return status


def discard_output() -> None:
    """Call this once standard output has failed, or Python tries it again at exit and complains."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _end_job(world: Communicator, error: BaseException, status: int) -> int:
    """The other ranks may be waiting for this one, so they are ended even if it cannot say why."""
    with suppress(Exception):
        _explain(error, world.rank)
        sys.stderr.flush()
    world.abort(status)
    return status


def _explain(error: BaseException, rank: int) -> None:
    if isinstance(error, KeyboardInterrupt):
        complain("interrupted")
    elif isinstance(error, MemoryError):
        error.__traceback__ = None  # Its frames hold the memory.
        complain(f"rank {rank} ran out of memory. Give the job more, or use more ranks and agents.")
    else:
        import traceback

        complain(f"a fault in mpi-discsp on rank {rank}. Please report it with this trace:")
        traceback.print_exception(error)
