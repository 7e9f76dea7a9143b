"""Every party reads its own file, and links it with the others'."""

from __future__ import annotations

import io
from dataclasses import replace
from itertools import accumulate
from typing import TYPE_CHECKING

import numpy as np

from mpi_discsp.errors import InputError
from mpi_discsp.formats.catalogue import HDF5_SIGNATURE
from mpi_discsp.formats.hdf5.problem import read_problem_file
from mpi_discsp.formats.hdf5.texts import packed
from mpi_discsp.formats.parts import guests
from mpi_discsp.formats.parts.redacting import Redactor
from mpi_discsp.formats.reading import is_hdf5_file
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.source import Source
from mpi_discsp.formats.toml.part_reader import PartFile
from mpi_discsp.model.domain import Label
from mpi_discsp.model.objective.objective import MEASURES
from mpi_discsp.model.parts.cutting import Cut
from mpi_discsp.model.parts.disagreement import disagreement
from mpi_discsp.model.parts.linking import introduced, linked
from mpi_discsp.model.parts.parties import Parties
from mpi_discsp.model.parts.sharing import padded, shared_by_neighbour
from mpi_discsp.model.problem import Problem

if TYPE_CHECKING:
    from mpi_discsp.formats.toml.plan import Plan


def read_part(path: str, request: Request, parties: Parties, redactor: Redactor) -> Problem:
    """Return this party's part, linked. Whatever is raised may be shown to every party."""
    if request.maximize or (request.minimize and not request.asks_for(*MEASURES)):
        remedy = "State each party's costs in its part; only makespan and colors can be given here"
        raise InputError("an expression cannot be the objective of parts", remedy)
    source = None if is_hdf5_file(path) else Source.open(path)
    with redactor.guard():
        file, draft, plan = _draft(path, source, request, redactor)
    assert draft.part is not None
    shared = file.shared if file else {}
    mentioned = _mentioned(draft)
    for name, terms in shared.items():
        mentioned |= dict.fromkeys(sorted(terms.users), f"shares the resource {name!r} with")
    names = introduced(draft.agent_names[draft.part.holders[0]], mentioned, parties)
    guests.agree_on_resources(shared, names, parties)
    arrivals = parties.exchange(guests.offers(shared, draft, plan, names, parties) if plan else {})
    symbols, used = _common_symbols(draft if file else None, parties)
    problem = draft
    if file and plan and (shared or draft.symbols):
        guests.declare(file, draft, plan, {names[agent]: some for agent, some in arrivals.items()})
        with redactor.guard():
            problem, _ = file.build(False, symbols, used)
        _check_guests(draft, problem)
    if source and file:
        problem = Cut(problem, draft.part.holders[0], True).part(knows_foreign_tasks=True)
        problem = replace(problem, notes=[*source.notes, *problem.notes])
    if request.minimize:
        from mpi_discsp.formats.requested_objective import with_objective

        problem = with_objective(problem, request)
    return linked(problem, np.asarray(packed(problem.variable_names)[:], np.bytes_), names, parties)


def _draft(
    path: str, source: Source | None, request: Request, redactor: Redactor
) -> tuple[PartFile | None, Problem, Plan | None]:
    if source and not source.data.startswith(HDF5_SIGNATURE):
        redactor.text = source.text
        file = PartFile(source, request)
        return file, *file.build(is_draft=True)
    problem = read_problem_file(io.BytesIO(source.data) if source else path)
    if problem.part is None or len(problem.part.holders) > 1:
        raise InputError("this is not one party's part", "Make parts with `mpi-discsp split`")
    if request.deadline is not None and problem.schedule:
        raise InputError("--deadline cannot change a part in HDF5", "Give it to `split` instead")
    cut = Cut(problem, problem.part.holders[0], True)
    if (
        len(cut.constraints) < len(problem.constraints)
        or len(cut.variables(cut.constraints)) < problem.size
    ):
        raise InputError("it has items that concern only other parties", "Split the problem again")
    return None, problem, None


def _mentioned(draft: Problem) -> dict[str, str]:
    """Say, for each agent that the part names, why it must be there."""
    assert draft.owner is not None
    reasons = dict.fromkeys(draft.agent_names, "names the agent")
    for agent, common in shared_by_neighbour(draft).items():
        first = int(common.variables[draft.owner[common.variables] == agent][0])
        reasons[draft.agent_names[agent]] = f"has {draft.name(first)!r} as a variable of"
    return reasons


def _common_symbols(draft: Problem | None, parties: Parties) -> tuple[list[Label], list[int]]:
    """Return a table of symbols, and the codes of those that are this party's to use.

    The labels of public variables come first. Each party has a run of codes for its other labels,
    so that the parts can be merged without changing a code.
    """
    own = {repr(label): label for label in (draft.symbols if draft else ())}
    public = _public_labels(draft) if draft and own else {}
    told = parties.everyones((public, padded(len(own.keys() - public.keys()))))
    public = {key: label for some, _ in told for key, label in some.items()}
    private = [label for key, label in own.items() if key not in public]
    first = [*accumulate((count for _, count in told), initial=len(public))][parties.agent]
    symbols = [*public.values(), *[""] * (first - len(public)), *private]
    return symbols, [*range(len(public)), *range(first, len(symbols))]


def _public_labels(draft: Problem) -> dict[str, Label]:
    """Return the labels of the variables that other parties see, each under its `repr`."""
    public: dict[str, Label] = {}
    for common in shared_by_neighbour(draft).values():
        for place in np.unique(draft.domain_of[common.variables]).tolist():
            if (domain := draft.domains[place]).symbolic:
                public |= {repr(draft.symbols[code]): draft.symbols[code] for code in domain}
    if "False" in public:  # A truth is tested by comparing it with True.
        public["True"] = True
    return public


def _check_guests(draft: Problem, problem: Problem) -> None:
    """A guest that the file declares too must have come with the declared domain."""
    assert draft.owner is not None and draft.part is not None
    index = {name: x for x, name in enumerate(problem.variable_names)}
    for x in np.flatnonzero(~draft.is_own).tolist():
        name, domain = draft.name(x), draft.domain(x)
        found = problem.domain(index[name]) if name in index else None
        if found != domain and not (found and found.symbolic and domain.symbolic):
            me, owner = draft.agent_names[draft.part.holders[0]], draft.agent_names[draft.owner[x]]
            detail, remedy = "they give it different durations or modes", "State it alike in both"
            raise disagreement(me, owner, f"the task {name!r}", detail, remedy)
