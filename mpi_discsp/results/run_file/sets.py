"""The run files that the parties of one run wrote at one moment, which form a *set*.

Every party first writes `NAME.next`, and renames it only once all have done so. A kill at any point
therefore leaves each party its file of some whole set, under one of the two names.
"""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from mpi_discsp.errors import InputError
from mpi_discsp.results.run_file.run import load_run


def next_of(path: str | Path) -> Path:
    return Path(f"{os.path.realpath(path)}.next")


def candidates(path: str | Path) -> dict[str, str]:
    """Return a party's files by their stamps, the newer first. A whole run has the stamp ""."""
    found = {}
    with suppress(InputError), load_run(next_of(path)) as run:
        found[run.provenance.stamp] = run.path
    if os.path.exists(path) or not found:
        with load_run(path) as run:
            found[run.provenance.stamp if run._is_part else ""] = run.path
    return found


def common_stamp(stamps: Sequence[Mapping[str, object]], names: Sequence[str]) -> str:
    """Return that of the newest set of which everyone has a file. The names are for the error."""
    common = list(stamps[0])
    for own, name in zip(stamps, names, strict=True):
        if "" in own and len(own) == 1:
            raise InputError("this is the file of a whole run", "Give one that --own wrote", name)
        if not (common := [stamp for stamp in common if stamp in own]):
            cause = f"{names[0]} and {name} are from different runs, or different moments of one"
            raise InputError(cause, "Give the files that one job left")
    return common[0]
