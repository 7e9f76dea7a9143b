"""What a launcher says in the environment, which can be read without loading MPI."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Final, NamedTuple

ALONE: Final = "MPI_DISCSP_ALONE"  # Set to 1, it makes each copy a job of its own.

# The variables for the number of copies and for this one's place. An mpirun comes before SLURM,
# whose variables then describe the step that runs mpirun's own daemons.
_VARIABLES: Final = (
    ("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"),
    ("PMI_SIZE", "PMI_RANK"),
    ("MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_RANK"),
    ("SLURM_STEP_NUM_TASKS", "SLURM_PROCID"),
)
_RANK_ONLY: Final = ("PMI_RANK", "PMIX_RANK", "PALS_RANKID", "PMI_ID")


class Launch(NamedTuple):
    variable: str  # This environment variable revealed the launcher.
    size: int | None  # It is None if the launcher does not say.
    rank: int


def launch_of(environment: Mapping[str, str]) -> Launch | None:
    """Return None for a lone process: one without a launcher, or its only copy."""
    numbers = {name: int(text) for name, text in environment.items() if _is_count(text)}
    if numbers.get(ALONE) or _is_typed_at_srun_prompt(numbers):
        return None
    for size, rank in _VARIABLES:
        if size in numbers:
            return Launch(size, numbers[size], numbers.get(rank, 0)) if numbers[size] > 1 else None
    return next((Launch(name, None, numbers[name]) for name in _RANK_ONLY if name in numbers), None)


def lacks_pmix(library_version: str, environment: Mapping[str, str]) -> bool:
    """Say whether MPICH would abort on starting, without a word on the remedy.

    Its version text lists its build options, and it has PMIx only if one of them asks for it.
    """
    needed = "PMIX_RANK" in environment and not {"PMI_FD", "PMI_PORT"} & environment.keys()
    is_mpich = "MPICH configure:" in library_version
    return needed and is_mpich and "pmix" not in library_version.lower()


def _is_count(text: str) -> bool:
    return text.isdecimal() and len(text) < 20


def _is_typed_at_srun_prompt(numbers: Mapping[str, int]) -> bool:
    """`srun -n 4 --pty bash` starts one shell, whose commands inherit the variables of four tasks.

    That shell leads the session and gives each command a process group. MPICH's mpirun gives its
    ranks sessions of their own, and Open MPI's is known by its variable.
    """
    if "SLURM_PTY_PORT" not in numbers or "OMPI_COMM_WORLD_SIZE" in numbers:
        return False
    return os.getsid(0) == numbers.get("SLURM_TASK_PID") != os.getpgrp()
