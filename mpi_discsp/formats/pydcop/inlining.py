"""A cost function's text, be it an expression or a body with if and return, as one expression."""

from __future__ import annotations

import ast
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from typing import Final

from mpi_discsp.errors import InputError
from mpi_discsp.formats.toml.syntax import as_written, parse_statements, standing_for

MAX_NODES: Final = 100_000  # It bounds one function, once its local names are replaced.

_Locals = Mapping[str, ast.expr]


def normal_name(name: str) -> str:
    """Return a name as Python's parser hands it back."""
    return unicodedata.normalize("NFKC", name)


def inlined(text: str, resolve: Callable[[str], ast.expr]) -> ast.expr:
    """`resolve` gives what stands for each name that the function does not assign itself."""
    body = parse_statements(text)
    if len(body) == 1 and isinstance(body[0], ast.Expr):
        body = [ast.Return(body[0].value)]
    return _Inliner(resolve).result(body, {})


def unsupported(node: ast.AST) -> InputError:
    return InputError(
        f"{as_written(node)} is not supported in a function",
        "Use arithmetic, comparisons, assignments, if and return, or an extensional constraint",
    )


class _Inliner:
    def __init__(self, resolve: Callable[[str], ast.expr]) -> None:
        self._resolve, self._nodes = resolve, 0

    def result(self, body: Sequence[ast.stmt], known: _Locals) -> ast.expr:
        for place, statement in enumerate(body):
            self._count(1)
            match statement:
                case ast.Return(ast.expr() as value):
                    return self._copy(value, known)
                case ast.Assign([ast.Name(name)], value):
                    known = {**known, name: self._copy(value, known)}
                case ast.AugAssign(ast.Name(name), operator, value):
                    changed = ast.BinOp(ast.Name(name, ast.Load()), operator, value)
                    known = {**known, name: self._copy(standing_for(statement, changed), known)}
                case ast.If(test, then, otherwise):
                    rest, condition = body[place + 1 :], self._copy(test, known)
                    branches = (self.result([*part, *rest], known) for part in (then, otherwise))
                    return ast.IfExp(condition, *branches)
                case ast.Pass() | ast.Expr(ast.Constant()):
                    pass
                case _:
                    raise unsupported(statement)
        return ast.Constant(None)  # This is an error only if some values lead here.

    def _copy(self, node: ast.expr, known: _Locals) -> ast.expr:
        self._count(1)
        match node:
            case ast.Name(name) if name in known:
                self._count(sum(1 for _ in ast.walk(known[name])))
                return known[name]
            case ast.Name(name):
                return self._resolve(name)
            case ast.Call(ast.Name() as function, arguments, []):
                return ast.Call(function, [self._copy(item, known) for item in arguments], [])
            case ast.Call() | ast.Attribute() | ast.Lambda() | ast.JoinedStr() | ast.NamedExpr():
                raise unsupported(node)
            case ast.ListComp() | ast.SetComp() | ast.DictComp() | ast.GeneratorExp():
                raise unsupported(node)

        def part(item: object) -> object:
            if isinstance(item, list):
                return list(map(part, item))
            return self._copy(item, known) if isinstance(item, ast.expr) else item

        copy = type(node).__new__(type(node))
        vars(copy).update((name, part(item)) for name, item in ast.iter_fields(node))
        return standing_for(node, copy)

    def _count(self, nodes: int) -> None:
        self._nodes += nodes
        if self._nodes > MAX_NODES:
            raise InputError(f"a function has more than {MAX_NODES:,} parts", "Split it")
