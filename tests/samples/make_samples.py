"""Writes the sample files of the current format version: python -m tests.samples.make_samples

Once a version is released its samples stay as they are, to prove that later releases open them.
"""

from pathlib import Path

from mpi_discsp.agent.options import Options
from mpi_discsp.formats.hdf5.output import FORMAT_VERSION
from mpi_discsp.formats.hdf5.problem import write_problem_file
from mpi_discsp.results.run_file.writer import Provenance, write_run
from mpi_discsp.runtime.solving import solve
from tests.support.random_problems import random_colouring
from tests.support.run_files import every_kind, site


def halfway_through_explaining():
    return sum(solve(site(8), Options(explain=explain)).messages for explain in (False, True)) // 2


def main():
    folder = Path(__file__).parent
    write_problem_file(every_kind(), folder / f"problem-{FORMAT_VERSION}.h5")
    for name, problem, options in (
        ("satisfiable", every_kind(), Options(preset="paper")),
        ("unsatisfiable", site(8), Options(preset="paper")),
        ("unknown", site(8), Options(preset="paper", max_messages=60)),
        ("learning", random_colouring(1, 36, 215, 5, 3), Options(max_messages=200)),
        ("explaining", site(8), Options(explain=True, max_messages=halfway_through_explaining())),
    ):
        provenance = Provenance(command=("mpi-discsp", "solve"), host="sample", slurm_job_id="")
        path = folder / f"run-{name}-{FORMAT_VERSION}.h5"
        write_run(path, problem, solve(problem, options), provenance, force=True)


if __name__ == "__main__":
    main()
