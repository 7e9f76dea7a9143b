"""Compiles the modules whose first line starts with `# cython:`, each with the header beside it.

MPI_DISCSP_PLAIN=1 compiles nothing. MPI_DISCSP_CHECKED=1 keeps every assertion and bounds check,
and adds AddressSanitizer.
"""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

JOBS = min(os.cpu_count() or 1, 8)
DIRECTIVES = {
    "annotation_typing": False,  # The annotations are for mypy, and the headers are for Cython.
    "infer_types": True,
    "auto_pickle": False,
    "binding": False,
}
# Fused multiply-adds would make activities, and so counts, differ between machines.
FLAGS = ["-fwrapv", "-ffp-contract=off", "-fno-strict-aliasing"]
RELEASE_FLAGS = ["-O2", "-g0", "-DNDEBUG", "-DCYTHON_WITHOUT_ASSERTIONS", "-Wno-unused"]
# The code that sets up a module runs once, and optimising it would take a sixth of the build.
RELEASE_FLAGS += ["-DCYTHON_SMALL_CODE=__attribute__((optimize(0)))"]
CHECKED_FLAGS = ["-Og", "-g1", "-UNDEBUG", "-fsanitize=address", "-fno-omit-frame-pointer"]


def extensions() -> list[Extension]:
    checked = bool(os.environ.get("MPI_DISCSP_CHECKED"))
    sources = [*Path("mpi_discsp").rglob("*.py"), *Path("mpi_discsp").rglob("*.pyx")]
    found = [
        Extension(
            ".".join(path.with_suffix("").parts),
            [str(path)],
            extra_compile_args=FLAGS + (CHECKED_FLAGS if checked else RELEASE_FLAGS),
            extra_link_args=["-fsanitize=address"] if checked else [],
        )
        for path in sorted(sources)
        if path.read_bytes().startswith(b"# cython:")
    ]
    return cythonize(
        found, build_dir="build/cython", compiler_directives=DIRECTIVES, nthreads=JOBS, quiet=True
    )


if __name__ == "__main__":  # Cython's worker processes may import this file.
    setup(
        ext_modules=[] if os.environ.get("MPI_DISCSP_PLAIN") else extensions(),
        options={"build_ext": {"parallel": JOBS}},
    )
