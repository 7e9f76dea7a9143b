"""The linear relaxation, within one agent and across several."""

import random
from collections import Counter

import pytest

from mpi_discsp import Model
from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.relaxation.local import Grounds
from tests.benchmarks.families import knapsacks
from tests.benchmarks.ordinary import FAMILIES, total
from tests.support.eavesdropper import overhear
from tests.support.formats import constraint_names, read_text
from tests.support.network import ShuffledTransport, assert_right, fingerprint, run

AT_ONCE = Tuning(restart_unit=1, first_clique_search=1)


def roster(people, shifts, most, agents):
    """Each shift needs one person. A rule about a party has nothing to do with it."""
    model, everyone, week = Model(), range(people), range(shifts)
    for person in everyone:
        for name in [*(f"p{person}s{shift}" for shift in week), f"party{person}"]:
            model.variable(name, range(2), agent=f"a{person % agents}")
        model.require(f"{total(f'p{person}s{s}' for s in week)} <= {most}", name=f"limit {person}")
        model.require(f"party{person} + p{person}s0 <= 1", name=f"party {person}")
    for shift in week:
        model.require(f"{total(f'p{p}s{shift}' for p in everyone)} >= 1", name=f"demand {shift}")
    return model.problem()


def tight_assignment(seed):
    """Jobs go to workers who have about just enough hours. Some are written as conditions."""
    rng, model = random.Random(seed), Model()
    hours, workers, agents = rng.choices(range(2, 7), k=6), range(3), rng.randint(1, 4)
    tests = {}
    for job in range(len(hours)):
        agent = f"a{rng.randrange(agents)}"
        if seed % 2:
            model.variable(f"j{job}", workers, agent=agent)
            tests[job] = [f"(j{job} == {worker})" for worker in workers]
        else:
            tests[job] = [model.variable(f"j{job}w{w}", range(2), agent=agent) for w in workers]
            model.require(f"{total(tests[job])} == 1")
    for worker in workers:
        load = total(f"{length} * {tests[job][worker]}" for job, length in enumerate(hours))
        model.require(f"{load} <= {sum(hours) // len(workers) + rng.randint(-1, 2)}")
    return model.problem()


def test_verdicts_and_cores_agree_with_brute_force(monkeypatch):
    proofs, raise_conflict = Counter(), Grounds.raise_conflict

    def counted(grounds, solver):
        proofs[len(problem.agent_names) > 1] += 1
        raise_conflict(grounds, solver)

    monkeypatch.setattr(Grounds, "raise_conflict", counted)
    for seed in range(80):
        problem, options = tight_assignment(seed), {"breakouts": 0, "tuning": AT_ONCE}
        outcome = run(problem, ShuffledTransport(seed), **options)
        assert_right(problem, outcome)
        assert fingerprint(outcome) == fingerprint(run(problem, **options))
    assert proofs[False] > 2 and proofs[True] > 10


@pytest.mark.parametrize("agents", [1, 2, 5])
def test_five_people_cannot_cover_21_shifts_with_four_each(agents):
    problem = roster(5, 21, 4, agents)
    outcome = run(problem, explain=True)
    assert outcome.status == "unsatisfiable" and outcome.conflicts < 20_000
    names = constraint_names(problem)
    blamed = Counter(names[c].split()[0] for c in outcome.cores[0].constraints.tolist())
    assert blamed == {"limit": 5, "demand": 21}


@pytest.mark.parametrize("agents", [1, 5])
def test_they_can_cover_20(agents):
    assert run(roster(5, 20, 4, agents), breakouts=0, tuning=AT_ONCE).status == "satisfiable"


@pytest.mark.parametrize("agents", [1, 5])
def test_reduced_costs_lead_the_search_through_tight_knapsacks(agents):
    outcomes = [run(knapsacks(seed), agents=agents, time_limit=20) for seed in range(4)]
    assert all(each.status == "satisfiable" and each.conflicts < 2000 for each in outcomes)


def test_no_private_row_or_variable_travels():
    leaks, heard = overhear([roster(3, 10, 3, 3), *map(tight_assignment, range(12))])
    assert not leaks
    assert heard["row"] > 0 and heard["preference"] > 0


@pytest.mark.parametrize("agents", [1, 5])
@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)
def test_ordinary_problems_are_decided_in_few_conflicts(family, agents):
    verdict, size, _ = FAMILIES[family]
    outcome = run(read_text(family(size, random.Random(0)), "problem.toml"), agents=agents)
    assert outcome.status == verdict and outcome.conflicts < 20_000
