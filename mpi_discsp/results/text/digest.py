"""The small tables that `show` and the report both give: phases, agents, weights, provenance."""

from __future__ import annotations

import shlex
from collections.abc import Sequence
from dataclasses import asdict
from typing import NamedTuple

import numpy as np

from mpi_discsp.agent.options import Options
from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.problem import Problem
from mpi_discsp.results.run_file.run import Run
from mpi_discsp.results.text.phrases import counted, data_size, duration
from mpi_discsp.runtime.outcome import PHASES, Outcome

_COUNTS = ("messages", "bytes", "checks")


class Grid(NamedTuple):
    """Rows of text under a header. The first column holds names, and the others numbers."""

    header: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]
    remark: str = ""


def heaviest(weights: IntArray, most: int) -> IntArray:
    """Return the constraints whose weight rose most, heaviest first."""
    risen = np.flatnonzero(weights > 1)
    return risen[np.argsort(-weights[risen], kind="stable")[:most]]


def phases(outcome: Outcome, read_seconds: float) -> Grid:
    times = {"read": read_seconds, **outcome.seconds}
    rows: list[tuple[str, ...]] = [
        (name, duration(times[name]), "", "", "") for name in ("read", "setup") if name in times
    ]
    for index, phase in enumerate(PHASES):
        counts = [int(outcome.counters[name][:, index].sum()) for name in _COUNTS]
        if any(counts) or times.get(phase):
            rows.append((phase, duration(times.get(phase, 0.0)), *_count_cells(*counts)))
    return Grid(("phase", "time", *_COUNTS), rows)


def agents(problem: Problem, outcome: Outcome, most: int) -> Grid:
    """Return a row for each agent, or for the busiest if there are too many."""
    totals = np.array([outcome.counters[name].sum(axis=1) for name in _COUNTS])
    count, checks = len(outcome.agent_names), totals[-1]
    shown = range(count) if count <= most else np.argsort(-checks, kind="stable")[:most].tolist()
    owned, held = np.bincount(outcome.owner, minlength=count), problem.part and problem.part.holders
    variables = {a: "private" if held and a not in held else f"{owned[a]:,}" for a in shown}
    rows = [
        (outcome.agent_names[agent], variables[agent], *_count_cells(*totals[:, agent]))
        for agent in shown
    ]
    remark = ""
    if count > most:
        remark = f"The busiest {most} of {counted(count, 'agent')}; the mean is "
        remark += f"{totals[0].mean():,.0f} messages and {checks.mean():,.0f} checks."
    return Grid(("agent", "variables", *_COUNTS), rows, remark)


def copies(outcome: Outcome, most: int) -> Grid:
    """Return the first copies and any that brought a verdict, or no rows if there was one copy."""
    rows = []
    for copy, row in enumerate(zip(*outcome.copy_counts.values(), strict=True)):
        messages, size, checks, conflicts, imported, in_breakout, won = row
        name = f"{copy}{' (breakout)' if in_breakout else ''}{', first to end' if won else ''}"
        if copy < most or won:
            counts = _count_cells(messages, size, checks)
            rows.append((name, f"{conflicts:,}", f"{imported:,}", *counts))
    remark = f"{len(rows)} of {outcome.copies:,} copies." if 0 < len(rows) < outcome.copies else ""
    return Grid(("copy", "conflicts", "nogoods taken", *_COUNTS), rows, remark)


def weights(problem: Problem, outcome: Outcome, most: int) -> Grid:
    rows: list[tuple[str, ...]] = []
    for index in heaviest(outcome.weights, most).tolist():
        blamed = any(index in core.constraints for core in outcome.cores)
        name, weight = problem.constraint_name(index), f"{outcome.weights[index]:,}"
        rows.append((name, weight, *(["yes" if blamed else "no"] if outcome.cores else [])))
    return Grid(("heaviest constraints", "weight", *(["in core"] if outcome.cores else [])), rows)


def _count_cells(messages: int, size: int, checks: int) -> tuple[str, ...]:
    return f"{messages:,}", data_size(size), f"{checks:,}"


def command_as_given(run: Run) -> str:
    launcher = f"mpirun -n {run.ranks} " if run.ranks > 1 else ""
    return launcher + run.provenance.command_line if run.provenance.command else ""


def repeating_command(run: Run) -> str:
    """Return a command that needs only the run file, and no preset. A part has none."""
    if run.problem.part:
        return ""
    # A pooled run takes as many ranks as there were agents, and the same defaults.
    ranks = run.pooled_agents or run.ranks
    words = ["mpirun", "-n", str(ranks)] if run.pooled_agents or ranks > 1 else []
    words += ["mpi-discsp", "solve", ("./" if run.path.startswith("-") else "") + run.path]
    options, defaults = asdict(run.options), asdict(Options())
    options["agents"] = None if run.owners_given or run.pooled_agents else len(run.agent_names)
    if run.pooled_agents or options["copies"] == 1:
        options["copies"] = None
    for name, value in options.items():
        if value != defaults[name] or name == "seed":
            flag = f"--{name.replace('_', '-')}"
            words += [flag] if value is True else [flag, str(value)]
    return shlex.join(words)


def provenance(run: Run) -> list[tuple[str, str]]:
    origin = run.provenance
    facts = {
        "Command": command_as_given(run),
        "Input": ", ".join(origin.inputs),
        "SHA-256 of the input": origin.input_hash,
        "Date": origin.date,
        "Host": origin.host,
        "SLURM job": origin.slurm_job_id,
        "Versions": ", ".join(f"{name} {version}" for name, version in origin.versions.items()),
    }
    return [(name, text) for name, text in facts.items() if text]
