"""Small XCSP files, and a problem's solutions by brute force."""

from itertools import product

from mpi_discsp.formats import xcsp
from mpi_discsp.formats.request import Request
from mpi_discsp.formats.source import Source

FOUR = '<array id="x" size="[4]"> 0..3 </array>'


def read(text):
    return xcsp.read(Source("p.xml", text if isinstance(text, bytes) else text.encode()), Request())


def third(constraints, variables=FOUR):
    """An XCSP3 file with the variables on line 2 and the constraints from line 4."""
    return (
        f'<instance format="XCSP3" type="CSP">\n<variables>{variables}</variables>\n'
        f"<constraints>\n{constraints}\n</constraints>\n</instance>"
    )


def second(constraints, definitions="", presentation="", totals=""):
    """An XCSP 2.1 file over A, B, C in 0..3: definitions on line 3, constraints from line 4."""
    variables = "".join(f'<variable name="{name}" domain="D"/>' for name in "ABC")
    return (
        f'<instance><presentation format="XCSP 2.1" {presentation}/>\n'
        f'<domains><domain name="D">0..2 3</domain></domains><variables>{variables}</variables>\n'
        f"{definitions}\n<constraints {totals}>{constraints}</constraints></instance>"
    )


def assignments(problem):
    return product(*map(problem.domain, range(problem.size)))


def solutions(problem):
    """Each as a tuple of the values as the user writes them."""
    constraints = list(problem.constraints)
    return {
        tuple(problem.label(x, value) for x, value in enumerate(values))
        for values in assignments(problem)
        if all(constraint.holds(values) for constraint in constraints)
    }


def assert_means(problem, meaning):
    everything = list(assignments(problem))
    expected = {values for values in everything if meaning(*values)}
    assert 0 < len(expected) < len(everything), "the case must be able to fail either way"
    assert solutions(problem) == expected
