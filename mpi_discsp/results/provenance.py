"""Where a run came from: enough to repeat it, and to tell it from any other."""

from __future__ import annotations

import os
import re
import sys
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from mpi_discsp import __version__
from mpi_discsp.errors import InputError


def _versions() -> dict[str, str]:
    """Return the versions of the loaded libraries. Asking the others would slow every start."""
    versions = {"mpi-discsp": __version__, "python": sys.version.split()[0]}
    for name in ("numpy", "h5py", "mpi4py", "pymetis"):
        module = sys.modules.get(name)
        version = getattr(module, "__version__", None) or getattr(module, "version", None)
        if isinstance(version, str):
            versions[name] = version
    if "h5py" in sys.modules:
        versions["hdf5"] = sys.modules["h5py"].version.hdf5_version
    if "mpi4py.MPI" in sys.modules:
        first_line = sys.modules["mpi4py.MPI"].Get_library_version().partition("\n")[0]
        versions["mpi"] = " ".join(first_line.partition(",")[0].strip("\0").split())
    return versions


@dataclass(frozen=True, kw_only=True)
class Provenance:
    """What is not given describes this process, now."""

    command: Sequence[str] = ()
    inputs: Sequence[str] = ()
    input_hash: str = ""  # SHA-256 of the input files, one after another
    read_seconds: float = 0.0
    ranks: int = 1
    stamp: str = ""  # The files that the parties of a run wrote together have the same one.
    versions: Mapping[str, str] = field(default_factory=_versions)
    host: str = field(default_factory=lambda: os.uname().nodename)
    date: str = field(default_factory=lambda: time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime()))
    slurm_job_id: str = field(default_factory=lambda: os.environ.get("SLURM_JOB_ID", ""))

    @classmethod
    def of(
        cls,
        command: Sequence[str],
        inputs: Iterable[str | Path] = (),
        read_seconds: float = 0.0,
        ranks: int = 1,
    ) -> Provenance:
        """Describe a run on the given files, which are hashed now."""
        paths = tuple(map(str, inputs))
        return cls(
            command=tuple(command),
            inputs=paths,
            input_hash=_hash_of(paths),
            read_seconds=read_seconds,
            ranks=ranks,
        )

    @property
    def command_line(self) -> str:
        """The command, quoted for a shell."""
        from shlex import join

        return join(self.command)


def _hash_of(paths: Sequence[str]) -> str:
    """Return "" if an input has gone since it was read, which is no reason to lose the run."""
    from mpi_discsp.formats.reading import input_hash

    try:
        return input_hash(paths) if paths else ""
    except InputError:
        return ""


def default_path(problem_path: str | Path) -> Path:
    """Return a name under `outputs/`. Its random part keeps apart jobs that start together."""
    stem = re.sub(r"[^\w+-]+", "_", Path(problem_path).name.lstrip(".").partition(".")[0])
    moment = time.strftime("%Y%m%d-%H%M%S")
    return Path("outputs") / f"{stem[:50].strip('-') or 'run'}-{moment}-{os.urandom(5).hex()}.h5"
