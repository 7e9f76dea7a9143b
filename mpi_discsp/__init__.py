"""Distributed constraint satisfaction over MPI.

The names listed here are the public interface. Every module below is internal and may change.
Each name is imported on first use, since every rank pays for every import.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mpi_discsp.api import Result, read, solve
    from mpi_discsp.errors import InputError
    from mpi_discsp.model.weights import (
        breakouts_needed,
        expected_weight_difference,
        meets_weight_sum_condition,
        violation_probability,
    )
    from mpi_discsp.modelling import Model
    from mpi_discsp.results.run_file.run import load_run
    from mpi_discsp.results.sweep.reader import load_sweep

__version__ = "0.2.0"
__all__ = [
    "InputError",
    "Model",
    "Result",
    "breakouts_needed",
    "expected_weight_difference",
    "load_run",
    "load_sweep",
    "meets_weight_sum_condition",
    "read",
    "solve",
    "violation_probability",
]

_HOMES = {
    "api": ("Result", "read", "solve"),
    "errors": ("InputError",),
    "model.weights": (
        "breakouts_needed",
        "expected_weight_difference",
        "meets_weight_sum_condition",
        "violation_probability",
    ),
    "modelling": ("Model",),
    "results.run_file.run": ("load_run",),
    "results.sweep.reader": ("load_sweep",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"mpi_discsp.{module}"), name)
    raise AttributeError(f"module 'mpi_discsp' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
