"""The flags that become `Options`."""

from __future__ import annotations

import argparse
from dataclasses import fields
from typing import Any

from mpi_discsp.agent.options import ALL, AUTO, CHOICES, Options

_HELP = {
    "algorithm": "the hybrid (default), or either half alone",
    "preset": "fast (default): the strongest settings; paper: as published",
    "breakouts": "switch to search after N breakout steps, or when the weights say so",
    "cycles": "switch to search after N cycles",
    "detection": "how the agents find global states",
    "minima": "whether weights rise in real (default) or quasi-local minima",
    "violations": "whether a violation counts by its size, or as 1",
    "ties": "which of equally good values a public variable takes in breakout (default: random)",
    "search": "the token search",
    "order": "what orders the search's variables: the weights, their degrees, or the file",
    "tokens": "searches that run at once (default 1); auto: one per rank",
    "copies": "full sets of the agents that search at once; auto: as many as the ranks allow",
    "no_pool": "never let the ranks pool a hard problem that has no owners",
    "explain": "shrink an unsatisfiable problem to a minimal unsolvable subproblem",
    "smallest": "look for the unsolvable subproblem with the fewest constraints",
    "cores": "list up to N minimal unsolvable subproblems that share no constraint",
    "relax": "if there is no solution, find the assignment that gives up least",
    "solutions": "list so many distinct solutions; with an objective, optimal ones",
    "seed": "for the first assignment and for ties (default 0)",
    "agents": "for a file that names no owners (default: one per rank)",
    "partition": "how such a file's variables are shared out (default: graph, by METIS)",
    "time_limit": "stop after so many seconds of solving",
    "max_messages": "stop before the agents have sent more than N messages",
}


def number_or_auto(text: str) -> int | str:
    """Anything else is left for `Options` to refuse."""
    try:
        return int(text)
    except ValueError:
        return text.lower()


def add_option_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the solver")
    for field in fields(Options):
        name = field.name
        how: dict[str, Any] = {"type": number_or_auto, "metavar": "N"}
        if name in CHOICES:
            how = {"type": str.lower, "metavar": "|".join(CHOICES[name])}
        elif field.default is False:
            how = {"action": "store_true"}
        elif name == "time_limit":
            how = {"type": float, "metavar": "SECONDS"}
        elif name in ("breakouts", "tokens", "copies"):
            how["metavar"] = f"N|{AUTO}"
        elif name == "solutions":
            how["metavar"] = f"N|{ALL}"
        group.add_argument(f"--{name.replace('_', '-')}", help=_HELP[name], **how)


def options_from(arguments: argparse.Namespace) -> Options:
    given = {field.name: getattr(arguments, field.name) for field in fields(Options)}
    return Options(**{name: value for name, value in given.items() if value is not None})
