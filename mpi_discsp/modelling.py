"""Builds a problem in Python, with the items and the notation of the TOML format."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from mpi_discsp.errors import InputError, suggestion
from mpi_discsp.formats.toml import objective
from mpi_discsp.formats.toml.notation import Notation
from mpi_discsp.formats.toml.values import TableRows, domain_of
from mpi_discsp.model.builder import ProblemBuilder
from mpi_discsp.model.domain import Label
from mpi_discsp.model.limits import MAX_SOURCE_VALUE, MAX_VALUE
from mpi_discsp.model.objective.building import ObjectiveBuilder
from mpi_discsp.model.objective.objective import MEASURES
from mpi_discsp.model.objective.prices import constraints_called, price_of, set_prices
from mpi_discsp.model.problem import Problem
from mpi_discsp.model.scheduling.planning import Planner
from mpi_discsp.scalars import native


class Model:
    """A problem under construction. Variables and tasks are referred to by name.

    Declare a name before using it. A mistake raises `InputError` in the call that makes it.

    >>> model = Model("two meetings")
    >>> model.variable("review", ["mon", "tue"], agent="design")
    'review'
    >>> model.variable("launch", ["tue"], agent="sales")
    'launch'
    >>> model.require("review != launch", name="one room")
    >>> model.problem().size
    2
    """

    def __init__(self, title: str = "", *, horizon: int | None = None) -> None:
        """Tasks need a `horizon`: they start at 0 or later and end by then."""
        self._builder = ProblemBuilder(_text(title, "the title"))
        self._horizon = (
            None if horizon is None else _whole(horizon, "the horizon", 0, MAX_SOURCE_VALUE)
        )
        self._planner = Planner(self._builder, self._horizon or 0)
        self._notation = Notation(self._builder, self._planner)
        self._costs = ObjectiveBuilder(self._builder)
        self._resources: set[str] = set()

    def variable(self, name: str, domain: Iterable[Label], *, agent: str | None = None) -> str:
        """Declare a variable over a `range`, a list of values, or text such as "1..9".

        Give every variable and task an `agent`, or none. Returns the name.
        """
        self._builder.variable(
            _text(name, "a name"), domain_of(self._builder, domain), _owner(agent)
        )
        return name

    def require(
        self, expression: str, *, name: str = "", weight: float | None = None, relax: int = True
    ) -> None:
        """Add a constraint such as "x + 2 <= y" or "all_different(a, b, c)".

        With a `weight` it is soft, and costs so much if it does not hold. `relax` is the price of
        giving up a hard one when there is no solution, or False if that must never happen.
        """
        with self._weighed(_text(name, "a name"), weight, relax):
            self._notation.require(_text(expression, "an expression"), native(name))

    def table(
        self,
        variables: Sequence[str],
        *,
        allowed: Iterable[Sequence[Label]] | None = None,
        forbidden: Iterable[Sequence[Label]] | None = None,
        name: str = "",
        weight: float | None = None,
        relax: int = True,
    ) -> None:
        """List either the allowed or the forbidden combinations. "*" matches any value."""
        rows = forbidden if allowed is None else allowed
        if rows is None or (allowed is not None and forbidden is not None):
            raise InputError("a table needs one list of rows", "Give `allowed` or `forbidden`")
        table = TableRows(self._builder, _names(variables))
        table.take(rows)
        with self._weighed(_text(name, "a name"), weight, relax):
            table.require(allowed is not None, native(name))

    def costs(
        self,
        variables: Sequence[str],
        rows: Iterable[Sequence[Label]],
        *,
        default: float = 0,
        name: str = "",
    ) -> None:
        """Each row is a value for each variable, and then what that combination costs."""
        terms = _names(variables), rows, default, _text(name, "a name")
        objective.add_cost_table(self._builder, self._costs, *terms)

    def minimize(self, expression: str) -> None:
        """Make an expression or "makespan" as small as can be, with any costs added."""
        self._optimise(_text(expression, "an expression"), False)

    def maximize(self, expression: str) -> None:
        """Make an expression as large as can be, with any costs subtracted."""
        self._optimise(_text(expression, "an expression"), True)

    def relax(self, name: str, price: int) -> None:
        """Set the `relax` of the constraints so far that have a name, in which * is any text."""
        chosen = constraints_called(self._builder, _text(name, "a name"))
        set_prices(self._builder, chosen, price_of(native(price)))

    def _optimise(self, text: str, maximize: bool) -> None:
        if text.strip() not in MEASURES:
            self._notation.number(text)  # A mistake must leave the model as it was.
        self._costs.state(objective.name_of([text]), maximize)
        objective.add_amount(self._builder, self._costs, self._notation, text, 1)

    @contextmanager
    def _weighed(self, name: str, weight: float | None, relax: int) -> Iterator[None]:
        first, price = self._builder.constraint_count, price_of(native(relax))
        if weight is None:
            yield
        elif relax is not True:
            raise InputError("a soft constraint is never relaxed", "Give `weight` or `relax`")
        else:
            with self._costs.softened(objective.number_of(weight, "a weight"), name):
                yield
        if price != 1:
            set_prices(self._builder, range(first, self._builder.constraint_count), price)

    def task(
        self,
        name: str,
        duration: int | Sequence[int],
        *,
        agent: str | None = None,
        optional: bool = False,
    ) -> str:
        """Declare a task: a variable whose value is its start time. Returns the name.

        With a list of durations, the task has a mode for each. Such a task, and an `optional` one,
        gets the variable `<name>_mode`: the mode's number from 0, or -1 if the task is left out.
        """
        if self._horizon is None:
            raise InputError("tasks need a horizon", "Write Model(horizon=...)")
        durations = _amounts(duration, "a duration")
        if isinstance(durations, int) and not optional:
            self._planner.task(_text(name, "a name"), durations, _owner(agent))
        else:
            modes = (durations,) if isinstance(durations, int) else durations
            self._planner.task_with_modes(
                _text(name, "a name"), modes, bool(optional), _owner(agent)
            )
        return name

    def precedence(self, before: str, after: str, *, lag: int = 0, name: str = "") -> None:
        """`after` starts at least `lag` after `before` ends."""
        pair = self._task(before), self._task(after)
        self._planner.precedence(*pair, _whole(lag, "a lag"), _text(name, "a name"))

    def deadline(self, task: str, time: int, *, name: str = "") -> None:
        """The task ends by this time."""
        self._planner.deadline(self._task(task), _time(time), _text(name, "a name"))

    def release(self, task: str, time: int, *, name: str = "") -> None:
        """The task starts at this time or later."""
        self._planner.release(self._task(task), _time(time), _text(name, "a name"))

    def resource(
        self,
        name: str,
        tasks: Sequence[str] | Mapping[str, int | Sequence[int]],
        *,
        capacity: int = 1,
        renewable: bool = True,
        unavailable: Iterable[tuple[int, int]] = (),
    ) -> None:
        """The tasks that run at one time demand at most `capacity`. In a list, each demands 1.

        A task with modes may have a list of demands, one for each. A resource that is not
        `renewable` is used up, so its capacity bounds all the demands together. No task uses a
        resource from the first time of an `unavailable` pair until the second.
        """
        if _text(name, "a name") in self._resources:
            raise InputError(
                f"the resource {name!r} is declared twice", "List all its tasks at once"
            )
        given = tasks if isinstance(tasks, Mapping) else dict.fromkeys(_names(tasks), 1)
        demands = {self._task(task): _amounts(need, "a demand") for task, need in given.items()}
        amount, windows = _whole(capacity, "a capacity", 0), [*map(_window, unavailable)]
        if renewable:
            self._planner.resource(name, amount, demands, windows)
        elif windows:
            raise InputError(f"{name!r} is used up, so it has no times", "Leave out `unavailable`")
        else:
            self._planner.supply(name, amount, demands)
        self._resources.add(name)

    def problem(self) -> Problem:
        """Return the problem as it stands. Later changes to the model do not affect it."""
        schedule = self._planner.schedule() if self._planner.durations else None
        problem = self._costs.attached(self._builder.build(schedule))
        names, symbols = list(problem.constraint_names), list(problem.symbols)
        return replace(problem, constraint_names=names, symbols=symbols, notes=list(problem.notes))

    def _task(self, name: str) -> int:
        if self._builder.variables.get(_text(name, "a name")) not in self._planner.durations:
            variables = self._builder.variables.items()
            tasks = (known for known, index in variables if index in self._planner.durations)
            raise InputError(f"there is no task {name!r}", suggestion(name, tasks, "Declare it"))
        return self._builder.find(name)


def _text(value: str, what: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"{what} is a {type(value).__name__}", "Give a string")
    return native(value)


def _owner(agent: str | None) -> str | None:
    return None if agent is None else _text(agent, "an agent's name")


def _names(names: Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else [_text(name, "a name") for name in names]


def _amounts(value: int | Sequence[int], what: str) -> int | tuple[int, ...]:
    given: Any = native(value)
    if isinstance(given, Iterable) and not isinstance(given, str):
        return tuple(_whole(item, what, 0) for item in given)
    return _whole(given, what, 0)


def _window(pair: tuple[int, int]) -> tuple[int, int]:
    times = [*map(_time, pair)] if isinstance(pair, Iterable) else []
    if len(times) != 2:
        raise InputError(f"{pair!r} is not a span of time", "Give pairs such as [(5, 8)]")
    return times[0], times[1]


def _time(value: int) -> int:
    return _whole(value, "a time", -MAX_SOURCE_VALUE, MAX_SOURCE_VALUE)


def _whole(value: int, what: str, least: int = -MAX_VALUE, most: int = MAX_VALUE) -> int:
    value = native(value)
    if not hasattr(value, "__index__") or not least <= value <= most:
        raise InputError(f"{what} is {value!r}", f"Give an integer from {least:,} to {most:,}")
    return operator.index(value)
