"""Lets several agents in one process pool a problem, which by default takes several ranks."""

from dataclasses import replace

from mpi_discsp.agent.options import Options
from mpi_discsp.runtime import set_up


def allow_pooling(monkeypatch):
    """Pooling is then allowed in spite of `agents`, and comes at the effort that a tuning gives."""
    monkeypatch.setattr(Options, "_allows_pooling", lambda options: options.agents != 1)
    monkeypatch.setattr(set_up, "_POOL_EFFORT_PER_WORD", 0)


def ownerless(problem):
    return replace(problem, owner=None, agent_names=())
