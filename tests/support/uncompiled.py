"""Runs code in a Python that imports the package's sources, even where they are compiled.

There any method can be replaced, and the plain forms of `packing`, `arrays` and `records` are used.
"""

import json
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
PROLOGUE = f"""
import json, sys
from importlib.machinery import FileFinder, SourceFileLoader

def sources_only(path):
    if not path.startswith({str(ROOT / "mpi_discsp")!r}):
        raise ImportError
    return FileFinder(path, (SourceFileLoader, [".py"]))

sys.path_hooks.insert(0, sources_only)
from mpi_discsp.agent.core import arrays
assert arrays.__file__.endswith(".py"), arrays.__file__
"""


def evaluate_uncompiled(statements, expression):
    """Return the value of an expression, which must survive JSON."""
    code = f"{PROLOGUE}\n{statements}\nprint(json.dumps({expression}))"
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, timeout=110
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)
