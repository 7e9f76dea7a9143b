"""The users of a shared resource tell each other their demands, and only those.

Each then declares the others' tasks, its *guests*, as if its own file had them. So all build the
same constraints for the resource, in the usual way.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, Final, NamedTuple

from mpi_discsp.formats.toml.part_reader import PartFile, Terms
from mpi_discsp.formats.toml.plan import Plan
from mpi_discsp.model.parts.disagreement import disagreement
from mpi_discsp.model.parts.parties import Parties
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.scheduling.modes import MODE_SUFFIX, Demands, Task

# These describe the fields of `Terms`, in their order.
_SUBJECTS: Final = (
    *("who uses it", "its capacity", "whether it is renewable"),
    *("when it is unavailable", "the horizon"),
)


class Guest(NamedTuple):
    name: str
    is_optional: bool
    shortest: int  # It is 0 unless the task uses a renewable resource.
    durations: list[int | None]  # Only the modes that use a renewable resource have one.
    demands: dict[str, Demands]


def agree_on_resources(shared: Mapping[str, Terms], names: Sequence[str], parties: Parties) -> None:
    letters = _by_user(shared, names, parties)
    heard, me = parties.exchange(letters), names[parties.agent]
    for agent, resources in letters.items():
        for name, own in resources.items():
            item, theirs = f"the resource {name!r}", heard.get(agent, {}).get(name)
            if theirs is None:
                detail = f"{names[agent]!r} does not share one of that name with {me!r}"
                raise disagreement(me, names[agent], item, detail, "Give both a `shared_with`")
            for subject, one, other in zip(_SUBJECTS, own, theirs, strict=True):
                if one != other:
                    detail, remedy = f"they differ on {subject}", "State it alike in both parts"
                    raise disagreement(me, names[agent], item, detail, remedy)


def _by_user(
    shared: Mapping[str, Terms], names: Sequence[str], parties: Parties
) -> dict[int, dict[str, Terms]]:
    found: dict[int, dict[str, Terms]] = defaultdict(dict)
    for name, terms in shared.items():
        for agent in sorted({*map(names.index, terms.users)} - {parties.agent}):
            found[agent][name] = terms
    return found


def offers(
    shared: Mapping[str, Terms], draft: Problem, plan: Plan, names: Sequence[str], parties: Parties
) -> dict[int, list[Guest]]:
    """Return the guests that each other party is to have of this one."""
    by_user = _by_user(shared, names, parties).items()
    return {agent: _guests(resources, draft, plan) for agent, resources in by_user}


def _guests(resources: Mapping[str, Terms], draft: Problem, plan: Plan) -> list[Guest]:
    """What is used up whatever the mode is given as one total, under no task's name."""
    demands: dict[Task, dict[str, Demands]] = defaultdict(dict)
    guests = []
    for name, terms in resources.items():
        total = 0
        for start, row in plan.demands[name].items():
            task = plan.planner.described(start)
            if not terms.is_renewable and task.is_fixed(row):
                total += row[0]
            elif task.uses(row) if terms.is_renewable else any(row):
                demands[task][name] = row
        if total:
            guests.append(Guest(f"fixed use of {name}", False, 0, [None], {name: (total,)}))
    for task, rows in demands.items():
        timed = [row for name, row in rows.items() if resources[name].is_renewable]
        told = [d if any(row[m] for row in timed) else None for m, d in enumerate(task.durations)]
        shortest = plan.planner.durations[task.start] if timed else 0
        guests.append(Guest(draft.name(task.start), task.is_optional, shortest, told, rows))
    return guests


def declare(
    file: PartFile, draft: Problem, plan: Plan, arrivals: Mapping[str, list[Guest]]
) -> None:
    """Add each owner's guests to the document. One that it has already gains what it lacked."""
    assert draft.owner is not None
    owners = [draft.agent_names[agent] for agent in draft.owner.tolist()]
    index = {name: x for x, name in enumerate(draft.variable_names)}
    owner_of = dict(zip(index, owners, strict=True))
    sections = [file.values.setdefault(key, {}) for key in ("variables", "tasks")]
    arrived = [(owner, guest) for owner, some in arrivals.items() for guest in some]
    for owner, guest in arrived:
        name = f"{owner}.{guest.name}"
        taken = {owner_of.get(guest.name + suffix, owner) for suffix in ("", MODE_SUFFIX)}
        if taken == {owner} and name not in owner_of:
            name = guest.name
        entry = _entry(guest, draft, plan, index.get(name)) | {"agent": owner}
        for section in sections:
            old = section.pop(name, None)
            if isinstance(old, dict):
                entry |= {key: old[key] for key in ("after", "before") if key in old}
            if "modes" in entry:
                section.pop(name + MODE_SUFFIX, None)
        sections[-1][name] = entry
        owner_of |= {name: owner, name + MODE_SUFFIX: owner}


def _entry(guest: Guest, draft: Problem, plan: Plan, declared: int | None) -> dict[str, Any]:
    """A duration that has not been told is the declared one, or else one that fits the domain."""
    shortest, planner = guest.shortest, plan.planner
    if declared is not None and not any(guest.durations):
        shortest = max(0, planner.horizon - draft.domain(declared).high)
    known = planner.described(declared).durations if declared in planner.durations else ()
    guesses = known if len(known) == len(guest.durations) else [shortest] * len(guest.durations)
    modes = [
        {
            "duration": guess if told is None else told,
            "uses": {r: row[m] for r, row in guest.demands.items()},
        }
        for m, (told, guess) in enumerate(zip(guest.durations, guesses, strict=True))
    ]
    if len(modes) == 1 and not guest.is_optional:
        return modes[0]
    return {"modes": modes, "optional": guest.is_optional}
