"""Compiles the hot loops. With MPI_DISCSP_PLAIN=1 they stay plain Python, for debugging."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

sys.path.insert(0, str(Path(__file__).parent))
from build_support.constants import inlined
from build_support.headers import Header, classes_of, compiled_modules, module_name

PACKAGE = Path("mpi_discsp")
STAGE = Path("build", "cython")  # copies of the sources, beside their derived headers
ARENA = PACKAGE / "agent" / "core" / "arena.py"  # the one module with Cython source of its own
DIRECTIVES = {
    "annotation_typing": False,
    "infer_types": True,
    "auto_pickle": False,
    "binding": False,
}


def staged(path: Path, text: str) -> Path:
    """Write a file into the stage, unless it is there already: its age decides what is rebuilt."""
    copy = STAGE / path
    copy.parent.mkdir(parents=True, exist_ok=True)
    if not copy.exists() or copy.read_text("utf-8") != text:
        copy.write_text(text, "utf-8")
    return copy


def extensions() -> list[Extension]:
    modules = compiled_modules(PACKAGE)
    classes = {module_name(path): classes_of(path) for path in [*modules, ARENA]}
    for path in [*PACKAGE.rglob("__init__.py")]:
        staged(path, "")
    staged(ARENA.with_suffix(".pxd"), ARENA.with_suffix(".pxd").read_text("utf-8"))
    for path in modules:
        staged(path.with_suffix(".pxd"), Header(path, classes).text())
    found = [
        Extension(
            module_name(path),
            [str(staged(path, inlined(path) if path in modules else path.read_text("utf-8")))],
            # Fused multiply-adds would make activities, and so counts, differ between machines.
            extra_compile_args=["-O2", "-g0", "-fwrapv", "-ffp-contract=off"],
        )
        for path in [*modules, ARENA.with_suffix(".pyx")]
    ]
    return cythonize(found, include_path=[str(STAGE)], compiler_directives=DIRECTIVES, quiet=True)


setup(
    ext_modules=[] if os.environ.get("MPI_DISCSP_PLAIN") else extensions(),
    options={"build_ext": {"parallel": min(os.cpu_count() or 1, 8)}},
)
