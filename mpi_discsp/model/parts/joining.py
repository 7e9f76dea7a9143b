"""Joins linked parts into one problem, which is whole if every party's part is among them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.model.arrays import IntArray, distinct
from mpi_discsp.model.domain import Label
from mpi_discsp.model.expressions.tree import variables_of
from mpi_discsp.model.objective.objective import Objective
from mpi_discsp.model.parts.part import Ids, Part
from mpi_discsp.model.parts.sharing import with_scopes
from mpi_discsp.model.problem import ConstraintColumns, Problem, united_domains
from mpi_discsp.model.scheduling.schedule import Choice, Resource, Schedule


class Joining:
    """Items come in the order of their ids, and so party by party."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        self._problems = problems
        parts = [problem.part for problem in problems if problem.part]
        assert len(parts) == len(problems)
        self._part = Part(
            tuple(sorted(agent for part in parts for agent in part.holders)),
            _united([part.variables for part in parts]),
            _united([part.constraints for part in parts]),
        )
        # For each part, these give the new index of each of its variables, and constraints.
        self.variables = [self._part.variables.indices(p.variables.numbers) for p in parts]
        self.constraints = [self._part.constraints.indices(p.constraints.numbers) for p in parts]
        is_foreign = ~np.concatenate([problem.is_own for problem in problems])
        order = np.argsort(is_foreign, kind="stable")
        self._variable_rows = order[_firsts(np.concatenate(self.variables)[order])]
        self._constraint_rows = _firsts(np.concatenate(self.constraints))

    def per_variable(self, columns: Sequence[IntArray]) -> IntArray:
        """Join a column of each part. A variable's owner has the last word."""
        return np.take(np.concatenate(columns, axis=-1), self._variable_rows, axis=-1)

    def per_constraint(self, columns: Sequence[IntArray]) -> IntArray:
        return np.take(np.concatenate(columns), self._constraint_rows)

    def problem(self) -> Problem:
        problems, first = self._problems, self._problems[0]
        domains, places = united_domains(*(problem.domains for problem in problems))
        domain_of = [new[p.domain_of] for new, p in zip(places, problems, strict=True)]
        owner = self.per_variable([np.asarray(problem.owner) for problem in problems])
        columns = map(with_scopes, (problem.constraints for problem in problems), self.variables)
        names = self._variable_names(owner)
        starts = [problem.start for problem in problems if problem.start is not None]
        return Problem(
            variable_names=names,
            domains=domains,
            domain_of=self.per_variable(domain_of),
            constraints=reduce(ConstraintColumns.followed_by, columns).take(self._constraint_rows),
            constraint_names=self._constraint_names(),
            symbols=self._symbols(),
            owner=owner,
            agent_names=first.agent_names,
            schedule=self._schedule(),
            title=" + ".join(dict.fromkeys(problem.title for problem in problems)),
            notes=[*dict.fromkeys(note for problem in problems for note in problem.notes)],
            objective=first.objective and self._objective(first.objective),
            prices={
                int(new[c]): price
                for problem, new in zip(problems, self.constraints, strict=True)
                for c, price in problem.prices.items()
            },
            start=self.per_variable(starts) if starts else None,
            part=None if len(self._part.holders) == len(first.agent_names) else self._part,
        )

    def _variable_names(self, owner: IntArray) -> list[str]:
        """A name that several parties use gets its owner's before it."""
        listed = [name for problem in self._problems for name in problem.variable_names]
        names, agents = [listed[row] for row in self._variable_rows], self._problems[0].agent_names
        while len(uses := Counter(names)) < len(names):
            names = [f"{agents[owner[x]]}.{n}" if uses[n] > 1 else n for x, n in enumerate(names)]
        return names

    def _constraint_names(self) -> list[str]:
        if not any(len(problem.constraint_names) for problem in self._problems):
            return []
        listed: list[str] = []
        for problem in self._problems:
            listed += problem.constraint_names or [""] * len(problem.constraints)
        return [listed[row] for row in self._constraint_rows]

    def _symbols(self) -> list[Label]:
        labels: dict[int, Label] = {}
        for problem in self._problems:
            for code in (code for domain in problem.domains if domain.symbolic for code in domain):
                label = problem.symbols[code]
                if repr(labels.setdefault(code, label)) != repr(label):
                    cause = "the parts number their symbols differently"
                    raise InputError(cause, "Solve parts that are all TOML, or all of one `split`")
        return [labels.get(code, "") for code in range(max(labels, default=-1) + 1)]

    def _objective(self, common: Objective) -> Objective:
        """A shared cost is taken from the first part that has it."""
        terms, peaks = [], []
        is_done = np.zeros(len(self._variable_rows), np.bool_)
        for problem, new in zip(self._problems, self.variables, strict=True):
            assert problem.objective is not None
            own = problem.objective.renumbered(new)
            terms += [term for term in own.terms if not is_done[[*term.scope]].any()]
            peaks += [peak for peak in own.peaks if not is_done[[*variables_of(peak)]].any()]
            is_done[new[problem.is_own]] = True
        return replace(common, terms=tuple(terms), peaks=tuple(peaks))

    def _schedule(self) -> Schedule | None:
        """A party may know a foreign task only in outline, so its owner has the last word."""
        plans, durations, choices = [], dict[int, int](), dict[int, Choice]()
        numberings = zip(self._problems, self.variables, self.constraints, strict=True)
        for problem, variables, constraints in numberings:
            if not problem.schedule:
                continue
            plan = problem.schedule.renumbered(_as_mapping(variables), _as_mapping(constraints))
            own = set(variables[problem.is_own].tolist())
            durations |= {x: d for x, d in plan.durations.items() if x in own or x not in durations}
            choices |= {x: c for x, c in plan.choices.items() if x in own or x not in choices}
            plans.append(plan)
        if not plans:
            return None
        return Schedule(
            horizon=max(plan.horizon for plan in plans),
            durations=_in_order(durations),
            resources=_resources([one for plan in plans for one in plan.resources]),
            precedences=_sorted_union(plan.precedences for plan in plans),
            deadlines=_sorted_union(plan.deadlines for plan in plans),
            releases=_sorted_union(plan.releases for plan in plans),
            is_horizon_guessed=any(plan.is_horizon_guessed for plan in plans),
            choices=choices,
        )


def _resources(seen: Sequence[Resource]) -> tuple[Resource, ...]:
    """Parties mean the same resource if they have a constraint of it in common."""
    joined: list[Resource] = []
    for one in seen:
        own = set(one.constraints)
        same = [o for o in joined if o.name == one.name and not own.isdisjoint(o.constraints)]
        joined = [other for other in joined if other not in same]
        joined.append(reduce(_one_resource, same, one))
    return tuple(joined)


def _one_resource(one: Resource, other: Resource) -> Resource:
    return replace(
        one,
        demands=_in_order({**one.demands, **other.demands}),
        mode_demands={**one.mode_demands, **other.mode_demands},
        constraints=_sorted_union([one.constraints, other.constraints]),
        closures=_sorted_union([one.closures, other.closures]),
    )


def _sorted_union(lists: Iterable[Iterable[int]]) -> tuple[int, ...]:
    return tuple(sorted({index for some in lists for index in some}))


def _as_mapping(new_index: IntArray) -> dict[int, int]:
    return dict(enumerate(new_index.tolist()))


def _in_order(by_task: Mapping[int, int]) -> dict[int, int]:
    return dict(sorted(by_task.items()))


def _united(ids: Sequence[Ids]) -> Ids:
    return Ids(distinct(np.concatenate([some.numbers for some in ids])), ids[0].limit)


def _firsts(indices: IntArray) -> IntArray:
    return np.unique(indices, return_index=True)[1]
