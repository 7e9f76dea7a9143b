"""Reads problems from text, and lists their solutions by brute force."""

import tempfile
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from mpi_discsp.errors import InputError
from mpi_discsp.formats.reading import read_problem
from mpi_discsp.formats.toml import writer
from mpi_discsp.model.objective.objective import cost_of

INPUTS = Path(__file__).parents[2] / "inputs"
SAMPLES = Path(__file__).parents[1] / "formats" / "samples"


def read_text(content, name="problem", **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_problem([str(path)], **options)


def refusal(content, name="problem", **options):
    with pytest.raises(InputError) as caught:
        read_text(content, name, **options)
    assert caught.value.remedy
    return caught.value


def as_toml(problem):
    return "".join(writer.write(problem))


def solutions(problem):
    """Each solution as a tuple of labels."""
    constraints = list(problem.constraints)
    return {
        tuple(problem.label(variable, value) for variable, value in enumerate(values))
        for values in product(*map(problem.domain, range(problem.size)))
        if all(constraint.holds(values) for constraint in constraints)
    }


def values_of(problem):
    """Each solution as a tuple of labels, with the objective's value."""
    constraints, objective = list(problem.constraints), problem.objective
    return {
        tuple(problem.labelled(np.array(values)).values()): objective.value(
            cost_of(problem, np.array(values))
        )
        for values in product(*map(problem.domain, range(problem.size)))
        if all(constraint.holds(values) for constraint in constraints)
    }


def constraint_names(problem):
    return [problem.constraint_name(index) for index in range(len(problem.constraints))]


def owners(problem):
    return None if problem.owner is None else [problem.agent_names[a] for a in problem.owner]
