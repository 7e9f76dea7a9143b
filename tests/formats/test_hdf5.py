import io
import random
from dataclasses import replace

import h5py
import numpy as np
import pytest

from mpi_discsp.errors import InputError
from mpi_discsp.formats.hdf5.problem import read_problem_file, write_problem_file
from mpi_discsp.formats.hdf5.texts import StoredTexts, packed
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.constraints import Kind
from mpi_discsp.model.constraints.base import REGISTERED
from mpi_discsp.model.domain import Domain
from mpi_discsp.model.names import Numbered
from tests.support.random_problems import random_constraint
from tests.support.run_files import assert_same_problem, colouring, every_kind, ring_with_triangle


@pytest.fixture
def path(tmp_path):
    write_problem_file(every_kind(), tmp_path / "problem.h5")
    return tmp_path / "problem.h5"


def overwrite(path, name, change):
    with h5py.File(path, "r+") as file:
        data = change(file["problem"][name][()])
        del file["problem"][name]
        file["problem"][name] = data


def changed(index, value):
    def change(array):
        array = array.astype(np.int64)
        array[index] = value
        return array

    return change


def later_kinds():
    """It has one constraint of each kind that `every_kind` lacks."""
    rng, builder = random.Random(1), ProblemBuilder()
    variables = [builder.variable(f"x{x}", Domain.between(0, 3)) for x in range(5)]
    lacking = set(REGISTERED) - set(every_kind().constraints.kinds.tolist())
    for kind in sorted(lacking):
        while kind not in builder.build().constraints.kinds:
            builder.add(random_constraint(rng, builder, REGISTERED[kind].kind_name, variables))
    return builder.build()


def test_the_examples_have_every_kind():
    kinds = {*every_kind().constraints.kinds.tolist(), *later_kinds().constraints.kinds.tolist()}
    assert kinds == set(REGISTERED)


@pytest.mark.parametrize(
    "problem", [every_kind(), colouring(0, [], 3), colouring(1, [], 0), ring_with_triangle(30_000)]
)
def test_a_problem_comes_back_whole(problem, tmp_path):
    path = tmp_path / "problem.h5"
    write_problem_file(problem, path)
    assert_same_problem(read_problem_file(path), problem)
    assert_same_problem(read_problem_file(io.BytesIO(path.read_bytes())), problem)


def test_plain_h5py_finds_names_for_a_small_problem_only(tmp_path):
    for size in (4, 30_000):
        write_problem_file(ring_with_triangle(size), path := tmp_path / f"{size}.h5")
        with h5py.File(path) as file:
            assert file["problem/variable_names"].asstr()[size - 1] == f"v{size}"
            assert read_problem_file(path).variable_names == Numbered("v", 1, size)
            if size == 4:
                assert file["problem/constraint_names"].asstr()[0] == "v1 != v3"
            else:
                assert "constraint_names" not in file["problem"]
                assert file["problem/scopes"].fletcher32


@pytest.mark.parametrize(
    "texts",
    [
        Numbered("é", 0, 1001),
        Numbered("", 95, 10),
        Numbered("x", -2, 5),
        ["", "a\0", "a", " 日本 "],
        ["x" * 20_000, *map(str, range(1000))],
    ],
)
def test_texts_come_back(texts):
    assert list(StoredTexts(packed(texts))) == list(texts)


def test_one_long_name_does_not_pad_all_the_others(tmp_path):
    names = ["x" * 50_000, *map(str, range(999))]
    write_problem_file(replace(colouring(1000, [], 2), variable_names=names), tmp_path / "p.h5")
    assert (tmp_path / "p.h5").stat().st_size < 500_000
    assert read_problem_file(tmp_path / "p.h5").variable_names == names


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("scopes", changed(0, 7), "outside 0 to 6"),
        ("scopes", changed(0, -1), "outside 0 to 6"),
        ("scopes", changed(0, 2**32), "outside 0 to 6"),
        ("scopes", changed(0, 1), "constraint 0 names a variable twice"),
        ("scopes", changed(-1, 4), "names a variable twice"),
        ("scopes", lambda array: array + 0.5, "does not hold integers"),
        ("scopes", lambda array: array[None], "is not a list"),
        ("scope_offsets", changed(1, 3), "not on a pair"),
        ("scope_offsets", changed(1, 99), "does not rise"),
        ("kinds", changed(0, 99), "of an unknown kind"),
        ("kinds", changed(0, Kind.DISJUNCTION), "wrong number of parameters"),
        ("kinds", changed(3, Kind.CLAUSE), "clause over more than 0 and 1"),
        ("parameters", changed(0, -(2**63)), "too large a gap"),
        ("parameter_row", changed(0, 99), "outside"),
        ("owner", changed(0, 2), "outside 0 to 1"),
        ("owner", lambda array: array[1:], "has 6 entries, not 7"),
        ("domain_of", changed(0, 99), "outside"),
        ("domain_highs", changed(0, 2**40), "the ends of a domain are"),
        ("symbols", lambda array: array[:1], "symbol that the file lacks"),
        ("variable_names", lambda array: array[[0] * 7], "same name"),
        ("schedule/deadlines", changed(0, 99), "outside"),
        ("schedule/resources/tasks", changed(0, 5), "not a task"),
    ],
)
def test_an_edited_file_is_refused_with_the_reason(path, name, change, message):
    overwrite(path, name, change)
    with pytest.raises(InputError, match=message) as error:
        read_problem_file(path)
    assert error.value.file == str(path)


@pytest.mark.parametrize("example", [every_kind, later_kinds])
def test_whatever_parameters_are_accepted_can_be_evaluated(example, tmp_path):
    write_problem_file(example(), path := tmp_path / "problem.h5")
    original, choose, refused = example().constraints.parameters, random.Random(0), 0
    for index in choose.sample(range(len(original)), min(len(original), 200)):
        for value in choose.sample([-1, 0, 1, 3, 14, 23, 24, 2**62], 2):
            overwrite(path, "parameters", lambda _, i=index, v=value: changed(i, v)(original))
            try:
                problem = read_problem_file(path)
            except InputError:
                refused += 1
                continue
            lows = [problem.domain(x).low for x in range(problem.size)]
            for place, constraint in enumerate(problem.constraints):
                assert constraint.holds(lows) in (True, False)
                assert list(constraint.scope) == problem.constraints.scope(place).tolist()
    assert 0 < refused < 2 * len(original)


def test_no_other_file_is_opened(path, tmp_path):
    other = tmp_path / "other.h5"
    other.write_bytes(path.read_bytes())
    layout = h5py.VirtualLayout((12,), "i1")
    layout[:] = h5py.VirtualSource(other, "problem/kinds", (12,))
    for plant in (
        lambda group: group.__setitem__("kinds", h5py.ExternalLink(other, "problem/kinds")),
        lambda group: group.create_virtual_dataset("kinds", layout),
        lambda group: group.create_dataset("kinds", (12,), "i1", external=[(other, 0, 12)]),
    ):
        with h5py.File(path, "r+") as file:
            del file["problem/kinds"]
            plant(file["problem"])
        with pytest.raises(InputError, match=r"somewhere else|another file"):
            read_problem_file(path)


def test_a_huge_dataset_without_data_is_not_allocated(path):
    with h5py.File(path, "r+") as file:
        del file["problem/parameters"]
        file["problem"].create_dataset("parameters", (10**13,), "i8", chunks=True)
    with pytest.raises(InputError, match="lacks its data"):
        read_problem_file(path)


def test_foreign_files_are_named_for_what_they_are(path, tmp_path):
    (tmp_path / "text.h5").write_text("p edge 3 3\n")
    (tmp_path / "cut.h5").write_bytes(path.read_bytes()[:3000])
    h5py.File(tmp_path / "foreign.h5", "w").close()
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 99
    for name, message in {
        "absent": "cannot read",
        "text": "not an HDF5 file",
        "cut": "damaged",
        "foreign": "not written by mpi-discsp",
        "problem": "format version 99",
    }.items():
        with pytest.raises(InputError, match=message):
            read_problem_file(tmp_path / f"{name}.h5")


@pytest.mark.parametrize("problem", [every_kind(), ring_with_triangle(10_000)])
def test_a_flipped_bit_is_noticed_or_harmless(problem, tmp_path):
    write_problem_file(problem, tmp_path / "problem.h5")
    whole, choose, noticed = (tmp_path / "problem.h5").read_bytes(), random.Random(1), 0
    for _ in range(50):
        data = bytearray(whole)
        data[choose.randrange(len(data))] ^= 1 << choose.randrange(8)
        try:
            assert_same_problem(read_problem_file(io.BytesIO(data)), problem)
        except InputError:
            noticed += 1
    assert noticed > 20
