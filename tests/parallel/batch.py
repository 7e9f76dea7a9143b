"""Runs many commands in one job, since starting one takes longer than most of them do.

Its argument is a JSON file with each command's words by a name. Each rank leaves how they ended.
"""

import json
import sys
from pathlib import Path

from mpi_discsp.runtime.mpi.communicator import Communicator
from tests.support.commands import Ended, command
from tests.support.processes import Launched


def run_batch(folder, ranks, commands):
    """Return, for each name, how the command ended on each rank."""
    path = folder / "commands.json"
    path.write_text(json.dumps({name: [*map(str, words)] for name, words in commands.items()}))
    job = Launched(folder / "job", ranks, sys.executable, "-m", __name__, path)
    assert job.wait() == 0, job.err
    ends = [json.loads(path.with_stem(f"ended{rank}").read_text()) for rank in range(ranks)]
    return {name: [Ended(*one[name]) for one in ends] for name in commands}


if __name__ == "__main__":
    path, rank = Path(sys.argv[1]), Communicator.launched().rank
    ends = {name: command(*words) for name, words in json.loads(path.read_text()).items()}
    path.with_stem(f"ended{rank}").write_text(json.dumps(ends))
