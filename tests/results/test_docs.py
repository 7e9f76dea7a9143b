"""The pages on run files and analysis: their examples run, and they leave nothing out."""

import re
import shlex
from pathlib import Path

import h5py
import numpy as np
import pytest

from mpi_discsp.cli.main import main
from mpi_discsp.results.run_file.run import load_run
from mpi_discsp.runtime.outcome import Suspect
from tests.support.run_files import run_file, solved

ROOT = Path(__file__).parents[2]
ANALYSIS, RUN_FILE = (
    (ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("analysis.md", "run-file.md")
)
SWEEP = """
[[problems]]
generate = "krfp"
connectivity = [2, 4]

[variants.paper]
preset = "paper"
max_messages = 300
"""


def test_the_examples_run(tmp_path, monkeypatch, capsys):
    pytest.importorskip("matplotlib")
    pytest.importorskip("pandas")
    monkeypatch.chdir(tmp_path)
    Path("inputs").symlink_to(ROOT / "inputs")
    Path("sweep.toml").write_text(SWEEP)
    assert main(["sweep", "sweep.toml", "-o", "outputs/sweep"]) == 0
    examples = re.findall(r"```(sh|python)\n(.*?)```", ANALYSIS + RUN_FILE, re.DOTALL)
    assert [language for language, _ in examples].count("python") == 3
    for language, code in examples:
        capsys.readouterr()
        if language == "python":
            exec(code, {})
        else:
            assert {main(shlex.split(line)[1:]) for line in code.splitlines()} == {0}
        assert capsys.readouterr().out


def test_every_dataset_and_attribute_is_described(tmp_path):
    suspects = (Suspect(np.array([0]), np.array([0]), 2, 1),)
    path = run_file(tmp_path, "kinds", cores=solved("unsatisfiable")[1].cores, suspects=suspects)
    with h5py.File(path) as file:
        names = set(file.attrs)
        file.visititems(lambda name, item: names.update([*name.split("/"), *item.attrs]))
    assert names <= {word for code in RUN_FILE.split("`")[1::2] for word in code.split("/")}
    public = {name for name in dir(load_run(path)) if not name.startswith("_")} - {"close", "path"}
    assert public <= set(re.findall(r"`(\w+)", ANALYSIS))
