"""Which column of a task list, or of a list of resources, holds what."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Final

from mpi_discsp.formats.sheets import Row
from mpi_discsp.formats.tasks.amounts import UNITS

# A role goes to the heading of its earliest group, and two of one group are ambiguous.
TASK_ROLES: Final[Mapping[str, tuple[str, ...]]] = {
    "id": (
        "id taskid activityid jobid # task# no nr number taskno tasknumber activityno",
        "uid uniqueid key code taskcode activitycode ref",
        "wbs wbscode",
    ),
    "name": ("name taskname activityname jobname",),
    "task": ("task activity job operation step workpackage",),
    "title": ("title tasktitle", "description taskdescription activitydescription summary"),
    "duration": (
        "duration dur taskduration activityduration",
        "originalduration plannedduration estimatedduration estduration processingtime length",
        "time estimate " + " ".join(unit for unit in UNITS if len(unit) > 2),
    ),
    "predecessors": (
        "predecessor pred immediatepredecessor predecessorid precedingtask precedingactivity "
        "precededby dependson dependency dependencie after startsafter prerequisite blockedby",
    ),
    "successors": ("successor succ immediatesuccessor successorid before",),
    "resources": ("resource resourcename requiredresource uses", "machine equipment"),
    "owner": ("owner agent", "responsible team department company assignee assignedto"),
    "release": ("release releasetime releasedate earlieststart notbefore startnoearlierthan",),
    "deadline": ("deadline due duedate duetime latestfinish latestend finishby finishnolaterthan",),
}
RESOURCE_ROLES: Final[Mapping[str, tuple[str, ...]]] = {
    "name": ("resource resourcename", "name machine equipment"),
    "capacity": ("capacity cap maxunit", "unit available availability quantity count amount max"),
}
_UNIT = "|".join(sorted(UNITS, key=len, reverse=True))
_WITH_UNIT = re.compile(rf"(.+?)[\W_]+(?:in[\W_]+)?({_UNIT})\W*")


class Header:
    """`places` gives the column of each role, and `units` any unit that its heading names."""

    def __init__(self, row: Row, roles: Mapping[str, tuple[str, ...]]) -> None:
        self.row, self.places, self.units = row, dict[str, int](), dict[str, str]()
        self._rivals: list[tuple[int, int]] = []
        keys = [*map(_key, row.texts)]
        for role, groups in roles.items():
            for group in (set(map(_singular, group.split())) for group in groups):
                if places := [place for place, (key, _) in enumerate(keys) if key in group]:
                    self.places[role], self.units[role] = places[0], keys[places[0]][1]
                    self._rivals += [(places[0], other) for other in places[1:]]
                    break
        if "task" in self.places and not {"name", "id"} <= self.places.keys():
            self.places["id" if "name" in self.places else "name"] = self.places.pop("task")
        if "title" in self.places and "name" not in self.places:
            self.places["name"] = self.places["title"]
        for spare in ("task", "title"):
            self.places.pop(spare, None)

    def check(self) -> None:
        for first, second in self._rivals:
            cause = f"{self.row.texts[second]!r} means the same as {self.row.texts[first]!r}"
            raise self.row.cell(second).error(cause, "Rename or remove one of the two columns")

    def unknown(self) -> list[str]:
        used = set(self.places.values())
        return [text for place, text in enumerate(self.row.texts) if text and place not in used]


def task_merit(row: Row) -> int:
    """Return how many columns a row heads, if it is the header of a task list."""
    roles = Header(row, TASK_ROLES).places.keys() if len(row.texts) > 1 else set[str]()
    return len(roles) if roles & {"id", "name"} and roles & {"duration", "predecessors"} else 0


def _key(heading: str) -> tuple[str, str]:
    """Return a heading's letters without a remark in brackets, and the unit that it names."""
    text = heading[:100].casefold().strip()
    found = _WITH_UNIT.fullmatch(text)
    text, unit = (found[1], UNITS[found[2]]) if found else (text, UNITS.get(text, ""))
    return _singular(re.sub(r"[(\[].*|[^\w#]|_", "", text)), unit


def _singular(word: str) -> str:
    return word.removesuffix("s")
