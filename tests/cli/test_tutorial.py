"""The tutorial's commands print what it says. `tests/cluster/` runs its job under SLURM."""

import os
import subprocess
import sys

import pytest

from tests.support.processes import ROOT, TIMEOUT
from tests.support.tutorial import steps


def test_the_tutorial(tmp_path):
    pytest.importorskip("matplotlib")
    (tmp_path / "inputs").symlink_to(ROOT / "inputs")
    program = f'mpi-discsp() {{ "{sys.executable}" -m mpi_discsp "$@"; }}\n'
    how = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(ROOT)}, "timeout": TIMEOUT}
    *local, (last, _) = steps()
    for commands, shown in local:
        done = subprocess.run(
            ["bash", "-ec", program + commands], capture_output=True, text=True, **how
        )
        assert (done.returncode, done.stderr) == (0, "")
        assert shown in done.stdout
    assert last.startswith("sbatch") and len(local) == 6
    assert "moved from the earlier" in (tmp_path / "outputs" / "replan.html").read_text()
