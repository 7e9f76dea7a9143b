"""The single facts of a run, kept as one JSON text so that a checksum covers them.

The root attributes repeat them for other programs. HDF5 has no checksum for those strings.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any, get_args

from mpi_discsp.agent.options import Options
from mpi_discsp.formats.hdf5.input import require
from mpi_discsp.results.provenance import Provenance
from mpi_discsp.runtime.outcome import Outcome, Score, Status


@dataclass(frozen=True)
class Record:
    """Each field but the last is that of `Outcome`."""

    status: Status
    stopped_by: str
    options: Options
    ranks: int
    cycles: int
    breakouts: int
    nccc: int
    conflicts: int
    control_messages: int
    increment_stride: int
    cycle_stride: int
    search_stride: int
    pooled_agents: int
    seconds: Mapping[str, float]
    score: Score | None
    all_found: bool
    provenance: Provenance

    @classmethod
    def of(cls, outcome: Outcome, provenance: Provenance) -> Record:
        facts = {field.name: getattr(outcome, field.name) for field in fields(cls)[:-1]}
        return cls(**facts, provenance=provenance)

    def to_json(self) -> str:
        return json.dumps(asdict(self), default=lambda number: number.item())

    @classmethod
    def from_json(cls, text: str) -> Record:
        # An older file may lack these.
        facts = {"pooled_agents": 0, "score": None, "all_found": False, **json.loads(text)}
        _check_types(cls, facts)
        facts["provenance"].setdefault("stamp", "")
        _check_types(Provenance, facts["provenance"])
        require(facts["status"] in get_args(Status), "its status is none of ours")
        strides = [facts[name] for name in facts if name.endswith("_stride")]
        require(min(strides) > 0, "a trace has a stride below 1")
        origin = facts["provenance"]
        origin.update(command=tuple(origin["command"]), inputs=tuple(origin["inputs"]))
        options = {"ties": "first", **facts["options"]}  # A file without it used this rule.
        facts.update(options=Options(**options), provenance=Provenance(**origin))
        if facts["score"] is not None:
            _check_types(Score, facts["score"])
            facts["score"] = Score(**facts["score"])
        return cls(**facts)


def _check_types(cls: type, facts: Any) -> None:
    for field in fields(cls):
        require(_has_type(facts[field.name], str(field.type)), f"its {field.name} is malformed")


def _has_type(value: Any, annotation: str) -> bool:
    match annotation:
        case "int":
            return type(value) is int and value >= 0
        case "float":
            return type(value) in (int, float) and 0 <= value < 1e18
        case "bool":
            return type(value) is bool
        case "int | float":
            return type(value) in (int, float) and abs(value) < 1e19
        case "int | float | None" | "Score | None":
            return value is None or _has_type(value, annotation.removesuffix(" | None"))
        case "str" | "Status":
            return type(value) is str
        case "Sequence[str]":
            return type(value) is list and all(type(item) is str for item in value)
        case "Mapping[str, str]" | "Mapping[str, float]":
            inner = annotation.removeprefix("Mapping[str, ")[:-1]
            return type(value) is dict and all(_has_type(item, inner) for item in value.values())
    return type(value) is dict
