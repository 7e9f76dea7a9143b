"""A rank that waits sleeps early only on a core that others want."""

import itertools

import pytest

from mpi_discsp.runtime.mpi import waiting


@pytest.mark.parametrize(
    ("switches_per_look", "yields"),
    [(0, waiting._POLLS_ON_OWN_CORE), (100, waiting.POLLS_ON_SHARED_CORE)],
    ids=["own core", "shared core"],
)
def test_it_yields_and_then_sleeps_until_it_is_reset(monkeypatch, switches_per_look, yields):
    pauses = []
    monkeypatch.setattr(waiting, "_switches", itertools.count(7, switches_per_look).__next__)
    monkeypatch.setattr(waiting.os, "sched_yield", lambda: pauses.append("yield"))
    monkeypatch.setattr(waiting.time, "sleep", lambda _: pauses.append("sleep"))
    waiter = waiting.Waiter()
    for _ in range(yields + 3):
        waiter.pause()
    waiter.reset()
    waiter.pause()
    assert pauses == ["yield"] * yields + ["sleep"] * 3 + ["yield"]
