"""Splits a sweep among independent jobs, such as the tasks of a SLURM array."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from mpi_discsp.errors import InputError

_REMEDY = "Give --part I/N, with I from 1 to N"


@dataclass(frozen=True)
class Part:
    number: int = 1  # It counts from 1.
    count: int = 1

    @classmethod
    def parse(cls, text: str) -> Part:
        found = re.fullmatch(r"([0-9]{1,9})/([0-9]{1,9})", text)
        if not found or not 1 <= int(found[1]) <= int(found[2]):
            raise InputError(f"--part cannot be {text!r}", _REMEDY)
        return cls(int(found[1]), int(found[2]))

    @classmethod
    def of_array_task(cls, environment: Mapping[str, str]) -> Part:
        """Return this task's place in its job array, or the whole sweep if there is no array."""
        if not environment.get("SLURM_ARRAY_TASK_ID"):
            return cls()
        names = [f"SLURM_ARRAY_TASK_{name}" for name in ("ID", "MIN", "MAX", "COUNT")]
        try:
            task, first, last, count = (int(environment[name]) for name in names)
        except (KeyError, ValueError):
            raise InputError(f"not all of {', '.join(names)} are numbers", _REMEDY) from None
        tasks = range(first, last + 1, max(1, (last - first) // max(1, count - 1)))
        if len(tasks) != count or task not in tasks or last not in tasks:
            cause = "the job array's indices are not evenly spaced, so this task's part is unknown"
            raise InputError(cause, "Submit a range such as --array=0-7, or give --part I/N")
        return cls(tasks.index(task) + 1, count)

    def share(self, keys: Iterable[str]) -> set[str]:
        """Keys are hashes, so dealing them in order gives each part an even mix of the runs."""
        return set(sorted(set(keys))[self.number - 1 :: self.count])
