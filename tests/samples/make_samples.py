"""Writes the samples of the current versions: python -m tests.samples.make_samples

A sample that exists is left as it is, to prove that later releases open it. The name of a stopped
run ends with the version of its checkpoint, and any other with that of the file format.

The stopped runs in `firms-3/` are those of `mpirun -n 3 mpi-discsp solve --own 'firms/{rank}.toml'
--max-messages 90`, and `run-listing-3.h5` is that of `mpi-discsp solve wheel.col --colors 4
--agents 3 --solutions all --start old.json --max-messages 400`.
"""

from pathlib import Path

from mpi_discsp.agent.options import Options
from mpi_discsp.formats.hdf5.output import FORMAT_VERSION
from mpi_discsp.formats.hdf5.problem import write_problem_file
from mpi_discsp.results.provenance import Provenance
from mpi_discsp.results.run_file.writer import write_run
from mpi_discsp.runtime.checkpoints import VERSION
from mpi_discsp.runtime.solving import solve
from tests.support.optima import tables
from tests.support.run_files import every_kind, ordered_rows, site


def main():
    folder = Path(__file__).parent
    if not (path := folder / f"problem-{FORMAT_VERSION}.h5").exists():
        write_problem_file(every_kind(), path)
    for name, problem, options in (
        (f"satisfiable-{FORMAT_VERSION}", every_kind(), Options(preset="paper")),
        (f"unsatisfiable-{FORMAT_VERSION}", site(8), Options(preset="paper")),
        (f"lowered-{VERSION}", ordered_rows(9), Options(max_messages=40)),
        (f"optimising-{VERSION}", tables(0, 9, 3), Options(max_messages=60)),
        (f"relaxing-{VERSION}", site(8), Options(relax=True, max_messages=50)),
    ):
        if not (path := folder / f"run-{name}.h5").exists():
            provenance = Provenance(command=("mpi-discsp", "solve"), host="sample", slurm_job_id="")
            write_run(path, problem, solve(problem, options), provenance)


if __name__ == "__main__":
    main()
