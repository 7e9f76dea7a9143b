"""Three parties on three hosts that each see only their own folder, with all traffic searched."""

import json
from itertools import count

import pytest

from mpi_discsp import load_run
from tests.cluster.wiretap import wiretap
from tests.support.commands import command
from tests.support.processes import Launched

PUBLIC_VALUE = 3_000_017
PART = """part = "firm{me}"
horizon = 30
{objective}
[resources]
crane = {{ capacity = 1, shared_with = ["firm{left}", "firm{right}"] }}
hush{me}_machine = 1
[tasks]
hush{me}_task = {{ duration = 2, uses = "hush{me}_machine" }}
lift{me} = {{ duration = 3, after = "hush{me}_task", uses = "crane" }}
[variables]
hush{me}_amount = "{low}..{high}"
hush{me}_colour = ["hush{me}_label", "red"]
open{me} = "3000017..3000019"
open{left} = {{ domain = "3000017..3000019", agent = "firm{left}" }}
open{right} = {{ domain = "3000017..3000019", agent = "firm{right}" }}
[constraints]
common = "all_different(open0, open1, open2)"
hush{me}_tie = "hush{me}_amount - {low} == open{me} - 3000017"
hush{me}_taste = "hush{me}_colour != 'red' or hush{me}_amount > {low}"
hush{me}_limit = "hush{me}_amount <= {limit}"
hush{me}_wish = {{ expression = "hush{me}_amount == {high}"{weight} }}
"""


def lowest(party):
    return 700_000_001 + 1_000_003 * party


def leaks(heard, parties=range(3)):
    """Return the sorts of private things that are in some bytes."""
    values = [lowest(party) + step for party in parties for step in range(3)]
    spellings = {
        "name": [f"hush{party}".encode() for party in parties],
        "value": [form for v in values for form in (str(v).encode(), v.to_bytes(4, "little"))],
    }
    return {sort for sort, forms in spellings.items() if any(form in heard for form in forms)}


@pytest.fixture
def parties(hosts, venv, is_open_mpi, tmp_path):
    numbers = count()

    class Parties:
        def deal(self, is_solvable, objective="", change=("", "")):
            for me in range(3):
                low, near = lowest(me), {"me": me, "left": (me + 2) % 3, "right": (me + 1) % 3}
                numbers = {"low": low, "high": low + 2, "limit": low + 1 + is_solvable}
                text = PART.format(**near, **numbers, objective=objective, weight=", weight = 1")
                text = text if objective else text.partition(f"hush{me}_wish")[0]
                (hosts.disks / f"host{me + 1}" / "part.toml").write_text(text.replace(*change))

        def run(self, *words, module="mpi_discsp"):
            launcher = hosts.launcher(venv, is_open_mpi, (1, 1, 1))
            with wiretap(hosts.switch) as heard:
                words = *launcher, venv / "bin" / "python", "-m", module, *words
                job = Launched(tmp_path / f"job{next(numbers)}", 0, *words)
                status = job.wait()
            assert not leaks((job.out + job.err).encode(), (1, 2))
            return status, job, heard

        def solve(self, *words, **how):
            files = "--own", hosts.disks / "part.toml", "-o", hosts.disks / "run.h5"
            return self.run("solve", *files, "--force", "--json", *words, **how)

        def merged(self):
            runs = [hosts.disks / f"host{me + 1}" / "run.h5" for me in range(3)]
            assert not any(leaks(run.read_bytes(), {0, 1, 2} - {me}) for me, run in enumerate(runs))
            assert command("merge", *runs, "-o", tmp_path / "whole.h5", "--force").status == 0
            return load_run(tmp_path / "whole.h5")

    return Parties()


def test_an_optimum_is_found_and_explained_in_two_jobs_without_a_leak(parties, hosts):
    parties.deal(is_solvable=True, objective='minimize = "makespan"')
    status, job, heard = parties.solve(
        "--explain", "--max-messages", 60, "--checkpoint-every", 0.01
    )
    assert status == 3, job.err
    assert b"open1" in heard and b"lift2" in heard and PUBLIC_VALUE.to_bytes(4, "little") in heard
    status, job, later = parties.run("resume", hosts.disks / "run.h5", "--json")
    assert (status, json.loads(job.out)["objective"]["value"]) == (0, 13), job.err
    assert leaks(heard + later) == set()
    assert len(parties.merged().solution) == 15


def test_a_core_of_private_constraints_is_found_without_a_leak(parties, is_open_mpi):
    parties.deal(is_solvable=False)
    status, job, heard = parties.solve(
        "--explain", "--preset", "paper" if is_open_mpi else "fast", "--deadline", 12
    )
    assert (status, leaks(heard)) == (0, set()), job.err
    assert {f"hush{party}_limit" for party in range(3)} <= set(parties.merged().core.constraints)


def test_an_error_in_a_part_is_reported_without_a_leak(parties):
    parties.deal(is_solvable=True, change=("hush2_amount <=", "hush2_amuont <="))
    status, job, heard = parties.solve()
    assert (status, leaks(heard)) == (2, set())
    assert "part.toml, line 20: there is no variable ***" in job.err


def test_planted_leaks_are_caught(parties):
    parties.deal(is_solvable=True)
    status, job, heard = parties.solve(module="tests.cluster.leaky")
    assert (status, leaks(heard)) == (0, {"name", "value"}), job.err
