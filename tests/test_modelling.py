import doctest

import numpy as np
import pytest

from mpi_discsp import modelling
from mpi_discsp.errors import InputError
from mpi_discsp.modelling import Model
from tests.support.formats import constraint_names, owners, solutions


def test_the_example_in_the_docstring():
    results = doctest.testmod(modelling)
    assert results.attempted
    assert not results.failed


def test_variables_expressions_and_tables():
    model = Model()
    model.variable("x", range(4), agent="p")
    model.variable("y", np.array([1, 3]), agent="q")
    model.variable("c", ["red", "blue"], agent="p")
    model.require("x > y", name="order")
    model.table(["c", "x"], forbidden=[("red", "*"), ("blue", 2)], name="paint")
    problem = model.problem()
    assert solutions(problem) == {(3, 1, "blue")}
    assert (owners(problem), constraint_names(problem)) == (["p", "q", "p"], ["order", "paint"])


def test_a_schedule_and_that_a_problem_is_a_snapshot():
    model = Model(horizon=6)
    a, b, c = (model.task(name, 2) for name in "abc")
    model.precedence(a, b, lag=1)
    model.release(a, 1)
    model.resource("crew", {a: 2, b: 1, c: 2}, capacity=3)
    before = model.problem()
    model.deadline(c, 5)
    model.resource("crane", [b, c])
    assert solutions(before) == {(1, 4, 3), (1, 4, 4)}
    assert len(before.constraint_names) == len(before.constraints) == 3
    assert solutions(model.problem()) == set()


@pytest.mark.parametrize(
    "mistake",
    [
        lambda model: model.variable("x", [1]),
        lambda model: model.variable("y", 5),
        lambda model: model.variable(7, [1]),
        lambda model: model.require("y > 1"),
        lambda model: model.require(True),
        lambda model: model.table(["x"]),
        lambda model: model.table(["x"], allowed=[(1, 2)]),
        lambda model: model.task("u", 1.5),
        lambda model: model.deadline("x", 3),
        lambda model: model.resource("crane", {"t": -1}),
        lambda model: Model().task("t", 1),
    ],
)
def test_a_mistake_raises_at_once_and_changes_nothing(mistake):
    model = Model(horizon=1)
    model.variable("x", "1..2")
    model.task("t", 1)
    with pytest.raises(InputError):
        mistake(model)
    assert solutions(model.problem()) == {(1, 0), (2, 0)}


def test_numpy_scalars_serve_as_numbers_and_values():
    model = Model(horizon=np.int8(127))
    model.task("t", np.uint8(100))
    model.release("t", np.int8(27))
    model.resource("crane", {"t": np.True_}, capacity=np.int64(1))
    model.variable("x", np.array([0.1, 0.5], np.float32))
    model.table(["x"], forbidden=np.array([[0.5]], np.float16))
    assert solutions(model.problem()) == {(27, 0.1)}
