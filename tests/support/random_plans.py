"""Seeded small plans with modes, optional tasks, supplies and closures, and their definition."""

import itertools
import random

from mpi_discsp.formats.toml.literals import assignment


def random_plan(seed, tasks=3, horizon=5):
    """Return the content of a TOML file."""
    rng, names = random.Random(seed), [f"t{number}" for number in range(tasks)]

    def mode():
        uses = {name: rng.randint(1, 2) for name in ("crew", "cash") if rng.random() < 0.5}
        uses |= {name: 1 for name in ("lathe", "mill") if rng.random() < 0.4}
        return {"duration": rng.randint(0, 3), **({"uses": uses} if uses else {})}

    def task(earlier):
        fields = (
            mode() if rng.random() < 0.3 else {"modes": [mode() for _ in range(rng.randint(1, 3))]}
        )
        maybe = {
            "optional": True,
            "release": rng.randint(0, 3),
            "deadline": rng.randint(1, horizon),
            **(
                {"after": [{"task": rng.choice(earlier), "lag": rng.randint(-1, 1)}]}
                if earlier
                else {}
            ),
        }
        return fields | {key: value for key, value in maybe.items() if rng.random() < 0.35}

    begin = rng.randint(0, horizon - 1)
    resources = {
        "lathe": {"capacity": 1},
        "mill": {"capacity": 1, "unavailable": [[begin, begin + rng.randint(1, 2)], [0, 1]]},
        "crew": {"capacity": rng.randint(1, 3)},
        "cash": {"capacity": rng.randint(0, tasks), "renewable": False},
    }
    listed = {name: task(names[:at]) for at, name in enumerate(names)}
    return {"horizon": horizon, "resources": resources, "tasks": listed}


def text_of(plan):
    lines = [assignment("horizon", plan["horizon"])] if "horizon" in plan else []
    for section in ("resources", "tasks"):
        lines += [f"[{section}]\n", *(assignment(*entry) for entry in plan[section].items())]
    return "".join(lines)


def is_valid(plan, runs):
    """`runs` has the start and the mode's fields of each task that takes place."""
    ends = {name: start + mode["duration"] for name, (start, mode) in runs.items()}
    for name, (start, _) in runs.items():
        task = plan["tasks"][name]
        latest = min(task.get("deadline", ends[name]), plan.get("horizon", ends[name]))
        links = (link for link in task.get("after", []) if link["task"] in runs)
        if start < max([task.get("release", 0), *(ends[x["task"]] + x["lag"] for x in links)]):
            return False
        if ends[name] > latest:
            return False
    for resource, fields in plan["resources"].items():
        needs = {name: mode.get("uses", {}).get(resource, 0) for name, (_, mode) in runs.items()}
        if not fields.get("renewable", True):
            if sum(needs.values()) > fields["capacity"]:
                return False
            continue
        for time in range(max(ends.values(), default=0)):
            is_closed = any(begin <= time < end for begin, end in fields.get("unavailable", []))
            load = sum(need for name, need in needs.items() if runs[name][0] <= time < ends[name])
            if load > (0 if is_closed else fields["capacity"]):
                return False
    return True


def runs_of(plan, solution):
    modes = {name: solution.get(f"{name}_mode", 0) for name in plan["tasks"]}
    return {
        name: (solution[name], task.get("modes", [task])[modes[name]])
        for name, task in plan["tasks"].items()
        if modes[name] >= 0
    }


def is_solvable(plan, horizon):
    def options(task):
        starts = itertools.product(range(horizon + 1), task.get("modes", [task]))
        return [*starts, *([None] if task.get("optional") else [])]

    return any(
        is_valid(plan, {name: run for name, run in zip(plan["tasks"], runs, strict=True) if run})
        for runs in itertools.product(*map(options, plan["tasks"].values()))
    )
