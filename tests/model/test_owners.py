"""Partitioning among very many agents is silent, and idle agents cost no work."""

import subprocess
import sys

from mpi_discsp.model.view import Share
from tests.support.commands import command


def test_what_metis_prints_is_discarded_and_nothing_else():
    script = """if True:
        import ctypes, sys
        import numpy as np
        from mpi_discsp.model.partition import owners
        if sys.argv[1] == "loud":
            from contextlib import nullcontext as quiet
            owners.output_discarded = quiet
        ctypes.CDLL(None).puts(b"before")
        owners._metis(owners.Graph(np.array([0, 1, 2]), np.array([1, 0])), 9, recursive=True)
        ctypes.CDLL(None).puts(b"after")
    """

    def printed(how):
        return subprocess.check_output([sys.executable, "-c", script, how], text=True, timeout=60)

    assert "too many parts" in printed("loud")
    assert printed("quiet") == "before\nafter\n"


def test_agents_without_variables_are_counted_but_not_built(tmp_path, monkeypatch):
    def solved(agents):
        cut.clear()
        path = tmp_path / f"{agents}.h5"
        answer = command("solve", graph, "--colors", 3, "--agents", agents, "--json", "-o", path)
        return {**answer.answer, "seconds": None, "output": None, "shares": len(cut)}

    (graph := tmp_path / "path.col").write_text("p edge 3 2\ne 1 2\ne 2 3\n")
    cut, part = [], Share.part
    monkeypatch.setattr(Share, "part", lambda *given: cut.append(1) or part(*given))
    assert solved(100_000) == {**solved(3), "agents": 100_000}
