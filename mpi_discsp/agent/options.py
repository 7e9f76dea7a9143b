"""The options of a run. They validate themselves, and a preset fills in those left open."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Final

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.model.limits import MAX_AGENTS
from mpi_discsp.scalars import native

AUTO: Final = "auto"
ALL: Final = "all"
MAX_TOKENS: Final = 64
MAX_COPIES: Final = 2**16
DISBO_CYCLES: Final = 100_000  # Breakout alone cannot refute, so without a limit it stops here.
_PAPER_BREAKOUTS: Final = 40  # The preset `paper` switches to the search after so many steps.

CHOICES: Final[Mapping[str, tuple[str, ...]]] = {
    "algorithm": ("disbobt", "disbo", "disbt"),
    "preset": ("fast", "paper"),
    "detection": ("flood", "piggyback", "tree", "broadcast"),
    "minima": ("real", "quasi"),
    "violations": ("graded", "unit"),
    "ties": ("random", "first"),
    "search": ("learning", "chronological"),
    "order": ("weights", "degree", "fixed"),
    "partition": ("graph", "blocks", "round-robin"),
}
_PRESETS: Final[Mapping[str, Mapping[str, Any]]] = {
    "fast": {"detection": "piggyback", "violations": "graded", "search": "learning"},
    "paper": {"detection": "flood", "violations": "unit", "search": "chronological"},
}
_RANGES: Final[Mapping[str, tuple[int, int]]] = {
    "breakouts": (0, 2**30),
    "cycles": (0, 2**60),
    "tokens": (1, MAX_TOKENS),
    "copies": (1, MAX_COPIES),
    "cores": (1, 2**30),
    "solutions": (1, 2**60),
    "seed": (0, 2**63 - 1),
    "agents": (1, MAX_AGENTS),
    "max_messages": (0, 2**60),
}
# These options take a word as well as a number.
_WORDS: Final = {"breakouts": AUTO, "tokens": AUTO, "copies": AUTO, "solutions": ALL}
_REQUIRED: Final = ("algorithm", "preset", "minima", "ties", "partition", "tokens", "cores", "seed")


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of `mpi-discsp solve`, under the same names. None leaves one to the preset."""

    algorithm: str = "disbobt"
    preset: str = "fast"
    breakouts: int | str | None = None
    cycles: int | None = None
    detection: str | None = None
    minima: str = "real"
    violations: str | None = None
    ties: str = "random"
    search: str | None = None
    order: str | None = None
    tokens: int | str = 1
    copies: int | str | None = None
    no_pool: bool = False
    explain: bool = False
    smallest: bool = False
    cores: int = 1
    relax: bool = False
    solutions: int | str | None = None
    seed: int = 0
    agents: int | None = None
    partition: str = "graph"
    time_limit: float | None = None
    max_messages: int | None = None

    def __post_init__(self) -> None:
        for option in fields(self):
            object.__setattr__(self, option.name, native(getattr(self, option.name)))
        for name in (*CHOICES, *_RANGES):
            value = getattr(self, name)
            if value is not None or name in _REQUIRED:
                (_check_choice if name in CHOICES else _check_number)(name, value)
        limit = self.time_limit
        if limit is not None and not (type(limit) in (int, float) and limit >= 0):
            raise InputError(f"--time-limit cannot be {limit!r}", "Give seconds, 0 or more")
        for name in ("explain", "smallest", "no_pool", "relax"):
            if type(getattr(self, name)) is not bool:
                raise InputError(f"{name} cannot be {getattr(self, name)!r}", "Give true or false")
        if self.copies not in (None, 1, AUTO) and not self._allows_copies():
            raise InputError(
                "--copies needs one token and the learning search",
                "Leave out --copies, or else --tokens, --preset paper, --search chronological "
                "and --algorithm disbo",
            )
        if self.relax:
            self._check_can_optimise("--relax")
        if self.solutions and not (self._allows_copies() and self.copies in (None, 1, AUTO)):
            raise InputError(
                "--solutions needs one token, one copy and the learning search",
                "Leave out --tokens, --copies and --algorithm disbo, and add --search learning",
            )

    def _check_can_optimise(self, subject: str) -> None:
        if self.preset == "paper":
            cause = f"--preset paper has no optimisation, which {subject} needs"
            raise InputError(cause, "Leave out --preset paper")
        if not self._allows_copies():
            remedy = "Leave out --tokens, --search chronological and --algorithm disbo"
            raise InputError(f"{subject} needs one token and the learning search", remedy)

    def _allows_copies(self) -> bool:
        learns = (self.search or _PRESETS[self.preset]["search"]) == "learning"
        return learns and self.algorithm != "disbo" and self.tokens == 1

    def _allows_pooling(self) -> bool:
        """Say whether the agents may pool a problem that has no owners."""
        is_default = self.agents is None and self.copies in (None, AUTO) and not self.no_pool
        return is_default and self.preset == "fast" and self._allows_copies()

    def _agents_for(self, ranks: int) -> int:
        """Return the number of agents for a problem that has no owners."""
        return self.agents or max(1, ranks // (self.copies if isinstance(self.copies, int) else 1))

    def _copies_for(self, ranks: int, agents: int) -> int:
        if self.copies == AUTO and self._allows_copies() and not self.solutions:
            return min(max(1, ranks // max(agents, 1)), MAX_COPIES)
        return self.copies if isinstance(self.copies, int) else 1

    def _resolved(self, ranks: int) -> Options:
        """Return a copy with nothing left open but the limits, the agents and the copies."""
        filled = {k: v for k, v in _PRESETS[self.preset].items() if getattr(self, k) is None}
        filled["order"] = self.order or ("fixed" if self.algorithm == "disbt" else "weights")
        filled["explain"] = self.explain or self.smallest or self.cores > 1
        if self.tokens == AUTO:
            filled["tokens"] = min(ranks, MAX_TOKENS)
        # DisBO alone has no search to switch to, so `auto` means no limit.
        alone = self.algorithm == "disbo" and self.breakouts == AUTO
        if alone:
            filled["breakouts"] = None
        has_limit = self.time_limit is not None or self.max_messages is not None
        if (self.breakouts is None or alone) and self.cycles is None:
            if self.algorithm == "disbobt":
                filled["breakouts"] = _PAPER_BREAKOUTS if self.preset == "paper" else AUTO
            elif self.algorithm == "disbo" and not has_limit:
                filled["cycles"] = DISBO_CYCLES
        return replace(self, **filled)


def _check_choice(name: str, value: object) -> None:
    if value not in CHOICES[name]:
        remedy = suggestion(str(value), CHOICES[name], f"Choose from {', '.join(CHOICES[name])}")
        raise InputError(f"--{name} cannot be {value!r}", remedy)


def _check_number(name: str, value: object) -> None:
    low, high = _RANGES[name]
    word = _WORDS.get(name)
    if not ((type(value) is int and low <= value <= high) or (word and value == word)):
        remedy = f"Give a whole number from {low} to {high:,}" + (f", or {word}" if word else "")
        raise InputError(f"--{name.replace('_', '-')} cannot be {value!r}", remedy)
