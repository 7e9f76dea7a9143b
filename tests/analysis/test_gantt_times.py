"""A plan in Unix time fills the Gantt chart."""

import mpi_discsp
from mpi_discsp.analysis.gantt import gantt_figure


def test_times_are_drawn_from_just_before_the_first_task(tmp_path):
    now = 4_000_000_500
    model = mpi_discsp.Model(horizon=now + 1800)
    for name in "abc":
        model.release(model.task(name, 600), now)
    model.resource("room", list("abc"))
    mpi_discsp.solve(model, output=tmp_path / "run.h5")
    tasks, room = gantt_figure(mpi_discsp.load_run(tmp_path / "run.h5")).axes
    assert room.get_xlabel() == "time since 4000000000"
    bars = sorted(path.vertices[:, 0].min() for path in tasks.collections[0].get_paths())
    assert bars == [500, 1100, 1700] and 2300 <= tasks.get_xlim()[1] < 2400
    assert room.patches[0].get_data().edges.tolist() == [500, 1100, 1700, 2300]
