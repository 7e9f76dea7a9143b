"""The sweeps that repeat the paper's experiments, as specifications for `mpi-discsp sweep`.

The problems are fixed by what the paper says of them and by which of them are solvable, never by
how an algorithm fares. docs/paper.md gives the reasoning.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from typing import Any, Final

PROBLEMS: Final = 1000
MESSAGE_CAP: Final = 25_000
# Backtracking among one agent's tasks sends nothing, so the cap alone does not end every run.
DISBT_SECONDS: Final = 0.25
OTHER_SECONDS: Final = 20
# The map stops a search after so many checks instead, so that it does not depend on the machine.
CHECK_CAP: Final = 10**7
TRANSITION: Final = 18
CONNECTIVITIES: Final = range(4, 23)
GENERATOR: Final[Mapping[str, Any]] = {
    "tasks": 25,
    "agents": 5,
    "horizon": 46,  # This makes half of the problems at the transition solvable.
    "max_duration": 5,
    "precedence_share": 0.25,
    "discrete_share": 0.1,
    "deadline_share": 0.2,
    "resource_tasks": 5,
    "capacity": 3,
}
# Of 1,000 problems, a connectivity gets so many. That makes half of all solvable.
_BELOW, _FROM_TRANSITION = 25, 130
_SEEDS_PER_CONNECTIVITY: Final = 10_000
_SIDE_STUDY_SHARE: Final = 0.2

DISBO, DISBT, PUBLISHED, DEFAULT = "DisBO", "DisBT", "DisBOBT as published", "default preset"
FIRST_TIES: Final = "DisBO, first ties"
SWITCHES: Final = (1, 2, 5, 10, 20, 40, 80, 160, "auto")
MINIMA: Final = ("real", "quasi")

ALGORITHMS: Final[Mapping[str, Mapping[str, Any]]] = {
    DISBO: {"preset": "paper", "algorithm": "disbo"},
    DISBT: {"preset": "paper", "algorithm": "disbt", "time_limit": DISBT_SECONDS},
    PUBLISHED: {"preset": "paper"},
    DEFAULT: {},
    FIRST_TIES: {"preset": "paper", "algorithm": "disbo", "ties": "first"},
}


def counts(problems: float) -> dict[int, int]:
    """Return how many problems each connectivity gets, which is at least one."""
    shares = {c: _BELOW if c < TRANSITION else _FROM_TRANSITION for c in CONNECTIVITIES}
    return {c: max(1, round(share * problems / PROBLEMS)) for c, share in shares.items()}


def specifications(problems: int) -> dict[str, str]:
    """Return each sweep's text by its name. The side studies use some of Figure 3's problems."""
    switch = {name: {**ALGORITHMS[name], "breakouts": SWITCHES} for name in (PUBLISHED, DEFAULT)}
    minima = {name: {**ALGORITHMS[name], "minima": MINIMA} for name in (DISBO, PUBLISHED)}
    some = problems * _SIDE_STUDY_SHARE
    return {
        "figure3": _text("The paper's Figure 3", ALGORITHMS, problems),
        "switch": _text("Breakouts before the switch to search", switch, some),
        "minima": _text("Real against quasi-local minima", minima, some),
    }


def _text(title: str, variants: Mapping[str, Mapping[str, Any]], problems: float) -> str:
    limits = {"max_messages": MESSAGE_CAP, "time_limit": OTHER_SECONDS}
    families = (
        {"connectivity": each, "count": count, "seed": each * _SEEDS_PER_CONNECTIVITY, **GENERATOR}
        for each, count in counts(problems).items()
    )
    return specification(title, limits, variants, families)


def specification(
    title: str,
    limits: Mapping[str, Any],
    variants: Mapping[str, Mapping[str, Any]],
    families: Iterable[Mapping[str, Any]],
) -> str:
    """Return the text of a sweep. Each family has the settings of one table of `krfp` problems."""
    tables = [_table("", {"title": title}), _table("[options]", limits)]
    tables += [_table(f'[variants."{name}"]', options) for name, options in variants.items()]
    tables += [_table("[[problems]]", {"generate": "krfp", **family}) for family in families]
    return "\n\n".join(tables) + "\n"


def _table(header: str, settings: Mapping[str, Any]) -> str:
    lines = [f"{key} = {json.dumps(value)}" for key, value in settings.items()]
    return "\n".join([header, *lines]).strip()
