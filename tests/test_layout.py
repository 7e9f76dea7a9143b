"""Data flows one way through the packages, and the agents touch nothing outside."""

import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "mpi_discsp"
LAYERS = ["errors", "scalars", "sigterm", "files", "model", "formats", "modelling", "agent"]
LAYERS += ["runtime", "results", "analysis", "experiments", "api", "cli"]
AGENT_LAYERS = ["options", "core", "lcg", "constraints", "relaxation", "disbo", "first_fit"]
AGENT_LAYERS += ["annealing"]
AGENT_LAYERS += ["disbt", "token", "cores", "elimination"]
AGENT_LAYERS += ["parallel", "hooks", "agent", "assembly", "controller", "optimising", "listing"]
AGENT_LAYERS += ["snapshot"]
OUTSIDE = {"mpi4py", "time", "os", "sys", "pathlib", "h5py", "signal", "pickle", "random"}


def nodes(layer):
    paths = [*PACKAGE.glob(f"{layer}.py"), *PACKAGE.glob(f"{layer}/**/*.py")]
    assert paths
    return [(path, node) for path in paths for node in ast.walk(ast.parse(path.read_bytes()))]


def imports(layer):
    for path, node in nodes(layer):
        if isinstance(node, ast.Import):
            yield from ((path, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ((path, f"{node.module}.{alias.name}") for alias in node.names)


def test_every_package_has_a_layer():
    assert {path.stem for path in PACKAGE.iterdir() if path.stem[0] != "_"} == {*LAYERS, "py"}


@pytest.mark.parametrize("layer", LAYERS)
def test_a_package_imports_only_those_above_it(layer):
    below = tuple(f"mpi_discsp.{other}." for other in LAYERS[LAYERS.index(layer) + 1 :])
    assert [found for found in imports(layer) if f"{found[1]}.".startswith(below)] == []


def test_agents_use_no_mpi_clock_file_or_print():
    assert [found for found in imports("agent") if found[1].split(".")[0] in OUTSIDE] == []
    names = {node.id for _, node in nodes("agent") if isinstance(node, ast.Name)}
    assert not names & {"print", "open"}


def test_every_part_of_an_agent_has_a_layer():
    agent = PACKAGE / "agent"
    parts = {path.relative_to(agent).parts[0].removesuffix(".py") for path in agent.rglob("*.py")}
    assert parts - {"__init__"} == set(AGENT_LAYERS)


@pytest.mark.parametrize("layer", AGENT_LAYERS)
def test_a_part_of_an_agent_imports_only_those_above_it(layer):
    later = AGENT_LAYERS[AGENT_LAYERS.index(layer) + 1 :]
    below = tuple(f"mpi_discsp.agent.{other}." for other in later)
    assert [found for found in imports(f"agent/{layer}") if f"{found[1]}.".startswith(below)] == []


def test_the_solver_knows_no_agents():
    words = {"agent", "owner", "mine", "public", "is_public", "keeper", "variable_id", "outbox"}
    for layer in ("agent/lcg", "agent/constraints"):
        assert not words & {n.attr for _, n in nodes(layer) if isinstance(n, ast.Attribute)}
        assert not [found for found in imports(layer) if ".outbox." in found[1]]


def test_only_one_module_shifts_bits():
    """The other two use Python's integers of any length as sets, not as records."""
    shifting = {
        path.name
        for path, node in [*nodes("agent"), *nodes("runtime/host")]
        if isinstance(node, ast.LShift | ast.RShift)
    }
    assert shifting == {"packing.py", "hitting_sets.py", "team.py"}


def test_nothing_between_the_agents_and_their_hosts_is_untyped():
    layers = ("agent/agent", "agent/controller", "agent/core", "agent/lcg", "agent/token")
    layers += ("agent/cores", "runtime/host", "runtime/solving", "runtime/control")
    assert [found for layer in layers for found in imports(layer) if found[1] == "typing.Any"] == []
