"""Each compiled module agrees with the header beside it.

Cython refuses a declaration that has no definition. But a method, class or constant that the header
lacks silently stays a slow Python object, which these tests catch.
"""

import ast
import re
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "mpi_discsp"
COMPILED = [p for p in sorted(PACKAGE.rglob("*.py")) if p.read_bytes().startswith(b"# cython:")]
PLAIN_FORMS = [
    header.with_suffix(".py")
    for header in sorted(PACKAGE.rglob("*.pxd"))
    if header.with_suffix(".py").exists() and header.with_suffix(".py") not in COMPILED
]
NOT_NUMBERS = {"TYPE_CHECKING", "MPI", "SAVED_CURSOR_UNITS"}


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: str(path.relative_to(PACKAGE)))


def functions(body):
    return {n.name for n in body if isinstance(n, ast.FunctionDef) and not n.name.startswith("__")}


def declared_functions(text, indent):
    return set(re.findall(rf"^{indent}cp?def (?!class )[\w.* ]*?(\w+)\(", text, re.MULTILINE))


def block(header, opening):
    found = re.search(rf"^{opening}\b.*:\n((?:(?:    .*)?\n)*)", header, re.MULTILINE)
    assert found, f"the header lacks `{opening}`"
    return found[1]


@each(COMPILED)
def test_the_header_declares_every_function_class_and_method(path):
    tree, header = ast.parse(path.read_bytes()), path.with_suffix(".pxd").read_text()
    assert declared_functions(header, "") == functions(tree.body)
    for node in tree.body:
        if isinstance(node, ast.ClassDef):
            declared = block(header, f"cdef class {node.name}")
            assert declared_functions(declared, "    ") == functions(node.body)


@each(COMPILED)
def test_the_header_declares_every_constant_and_inline_module(path):
    tree, header = ast.parse(path.read_bytes()), path.with_suffix(".pxd").read_text()
    loads = (n for n in ast.walk(tree) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load))
    wanted = {n.id for n in loads if n.id.isupper() or n.id in ("packing", "lit")} - NOT_NUMBERS
    assert wanted <= set(re.findall(r"\w+", header))


@each(PLAIN_FORMS)
def test_a_plain_form_has_the_functions_and_fields_of_its_header(path):
    tree, header = ast.parse(path.read_bytes()), path.with_suffix(".pxd").read_text()
    assert declared_functions(header, "") <= functions(tree.body)
    for node in tree.body:
        if isinstance(node, ast.ClassDef) and node.decorator_list:
            fields = [n.target.id for n in node.body if isinstance(n, ast.AnnAssign)]
            assert re.findall(r"(\w+)\n", block(header, f"cdef struct {node.name}")) == fields


@each(sorted(PACKAGE.rglob("*.pxd")))
def test_no_header_is_imported_in_a_way_that_cython_does_not_track(path):
    """After `from package cimport module`, a change to that module's header rebuilds nothing."""
    packages = re.findall(r"^from (mpi_discsp\S*) cimport", path.read_text(), re.MULTILINE)
    assert [name for name in packages if PACKAGE.parent.joinpath(*name.split(".")).is_dir()] == []
