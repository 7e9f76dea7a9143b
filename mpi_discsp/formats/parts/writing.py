"""Writes the parts of a problem that has owners, a file for each agent."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Final

from mpi_discsp.errors import InputError
from mpi_discsp.files import atomic, check_writable
from mpi_discsp.formats.fitting import fitted
from mpi_discsp.formats.hdf5.problem import write_problem_file
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.source import Source
from mpi_discsp.formats.toml import reader, writer
from mpi_discsp.formats.toml.part_writer import PartWriter
from mpi_discsp.formats.toml.plan_writer import PlanItems
from mpi_discsp.model.constraints import Kind
from mpi_discsp.model.parts.cutting import Cut
from mpi_discsp.model.problem import Problem

MOST_AS_TOML: Final = 200_000  # This counts variables, and the variables of each constraint.


def write_parts(
    problem: Problem, folder: Path, format: str | None, force: bool
) -> tuple[list[Path], list[str]]:
    """Return the files, and notes. Without a format, it is TOML wherever that will do."""
    texts, notes = None, list[str]()
    is_large = problem.size + len(problem.constraints.scopes) > MOST_AS_TOML
    if format == "toml" or (format is None and not is_large):
        try:
            texts, notes = _as_toml(problem)
        except InputError as error:
            if format:
                raise
            notes.append(f"the parts are HDF5, since {error.cause}")
    ending = ".h5" if texts is None else ".toml"
    paths = [folder / f"{agent}{ending}" for agent in range(len(problem.agent_names))]
    for path in paths:
        check_writable(path, force)
    for agent, path in enumerate(paths):
        if texts is None:
            part = Cut(problem, agent, has_constants=agent == 0).part(knows_foreign_tasks=False)
            write_problem_file(replace(part, notes=()), path, force)
        else:
            with atomic(path, force) as temporary:
                temporary.write_bytes(texts[agent].encode())
    return paths, notes


def _as_toml(problem: Problem) -> tuple[list[str], list[str]]:
    """Return each part's text, and notes.

    One constraint may be read back as several with fewer owners, so the whole problem is written
    and read back before it is cut.
    """
    objective, schedule = problem.objective, problem.schedule
    if objective and objective.most is not None:
        raise InputError("TOML cannot limit the total cost", "Write HDF5")
    lacks_tasks = schedule and PlanItems(problem).tasks.keys() != schedule.durations.keys()
    if not problem.size or lacks_tasks:
        raise InputError("TOML cannot state these variables", "Write HDF5")
    whole, notes = fitted(problem, "toml")
    if whole.size > problem.size:
        raise InputError("TOML lacks some of the constraints", "Write HDF5")
    if objective or (whole.constraints.kinds > Kind.DISJUNCTION).any():
        whole = reader.read(Source("", "".join(writer.write(whole)).encode()), Request())
    if schedule and schedule.is_horizon_guessed:
        notes.append(f"the parts have the horizon {schedule.horizon}, which may be too early")
    parts = PartWriter(whole)
    return ["".join(parts.text(agent)) for agent in range(len(whole.agent_names))], notes
