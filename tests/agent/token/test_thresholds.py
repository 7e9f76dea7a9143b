"""What only long runs and large teams reach, brought within reach by a lower threshold."""

from dataclasses import replace

import pytest

from mpi_discsp.agent.core.tags import RETURN
from mpi_discsp.agent.core.tuning import Tuning
from mpi_discsp.agent.options import Options
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import Linear
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.expressions.tree import Op
from mpi_discsp.model.names import Numbered
from mpi_discsp.model.subproblem import subproblem
from mpi_discsp.runtime.mpi.communicator import Communicator
from mpi_discsp.runtime.solving import SolverRun
from tests.support.agent_graphs import tagged
from tests.support.medium_problems import medium_problem, peer_finds_solution
from tests.support.network import ShuffledTransport, assert_right, fingerprint, run
from tests.support.random_problems import random_problem


def assert_peer_agrees(problem, outcome):
    assert outcome.status == ("satisfiable" if peer_finds_solution(problem) else "unsatisfiable")
    for core in outcome.cores:
        assert not peer_finds_solution(subproblem(problem, core.variables, core.constraints))


@pytest.mark.parametrize("tokens", [1, 3])
def test_a_search_that_gives_up_returns_to_breakout_and_is_taken_up_again(tokens):
    tuning, statuses = Tuning(first_search_effort=1), set()
    for seed in range(10):
        problem, transport = medium_problem(seed), ShuffledTransport(seed)
        outcome = run(problem, transport, tuning=tuning, tokens=tokens)
        assert_peer_agrees(problem, outcome)
        if tokens == 1:
            assert fingerprint(outcome) == fingerprint(run(problem, tuning=tuning))
        if len(outcome.switches) > 2:
            assert tagged(transport, RETURN)
            statuses.add(outcome.status)
    assert statuses == {"satisfiable", "unsatisfiable"}


def test_a_run_that_is_stopped_between_its_returns_to_breakout_resumes():
    problem, tuning, state, limit = medium_problem(0), Tuning(first_search_effort=1), None, 0
    for _ in range(200):
        limit += 100
        outcome = run(problem, state=state, tuning=tuning, max_messages=limit)
        if outcome.status != "unknown":
            break
        state = outcome.state
    assert limit > 200 and len(outcome.switches) > 2
    assert_peer_agrees(problem, outcome)


def solver_states(problem, tuning):
    job = SolverRun(problem, Options(breakouts=0), Communicator(), tuning=tuning)
    assert_peer_agrees(problem, job.finish())
    searches = [s for c in job._rank.controllers for s in c.context.searches.values()]
    return [search.state for search in searches]


def test_an_agent_that_lags_behind_the_nogood_log_only_misses_nogoods():
    missed = {64: 0, Tuning().max_log_words: 0}
    for seed in range(10):
        for words in missed:
            states = solver_states(medium_problem(seed), Tuning(max_log_words=words))
            missed[words] += sum(state.log.missed for state in states)
    assert missed[64] > 1000 and missed[Tuning().max_log_words] == 0


def test_forgetting_nogoods_and_rescaling_activities_change_no_verdict():
    tuning, learned = Tuning(min_nogoods=16, max_nogoods=24, max_activity=10.0), 0
    for seed in range(10):
        for state in solver_states(medium_problem(seed), tuning):
            assert state.solver.nogoods.clauses.count <= 24
            learned = max(learned, state.solver.serial)
    assert learned > 200


@pytest.mark.parametrize("first", [60, 62, 126])
def test_agents_with_numbers_too_high_for_a_bit_mask_decide_alike(first):
    for seed in range(60):
        problem = random_problem(seed, ["linear", "cumulative", "expression"], "complete")
        names = Numbered("a", 0, first + len(problem.agent_names))
        problem = replace(problem, owner=problem.owner + first, agent_names=names)
        assert_right(problem, run(problem, ShuffledTransport(seed), algorithm="disbt"))


@pytest.mark.parametrize(("total", "status"), [(70, "satisfiable"), (69, "unsatisfiable")])
def test_a_sum_rests_only_for_an_agent_that_has_propagated_it(total, status):
    """Agent i + 64 must not be taken for agent i, with whom it shares no constraint."""
    builder = ProblemBuilder()
    x = [builder.variable(f"x{i}", Domain.between(0, 2), f"a{i}") for i in range(70)]
    for i in range(70):
        builder.add(Linear((x[i], x[i - 1], x[i - 2]), (-1, -1, -1), Op.LE, -3))
        builder.add(Linear((x[i], x[i - 1], x[i - 2]), (1, 1, 1), Op.LE, 3))
    builder.add(Linear((x[65],), (1,), Op.LE, total - 69))
    assert run(builder.build(), ShuffledTransport(0), algorithm="disbt").status == status
