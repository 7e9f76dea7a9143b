"""The constraint kinds, a module each. Internal.

`registry.py` finds a new module by itself. The kinds named here are those that most readers and
writers need.
"""

from mpi_discsp.model.constraints.all_different import AllDifferent
from mpi_discsp.model.constraints.base import Constraint, Kind
from mpi_discsp.model.constraints.clause import Clause
from mpi_discsp.model.constraints.cumulative import Cumulative
from mpi_discsp.model.constraints.difference import Difference
from mpi_discsp.model.constraints.disjunction import Disjunction
from mpi_discsp.model.constraints.element import Element
from mpi_discsp.model.constraints.linear import Linear
from mpi_discsp.model.constraints.not_equal import NotEqual
from mpi_discsp.model.constraints.predicate import Predicate
from mpi_discsp.model.constraints.table import ANY, Table

__all__ = [
    "ANY",
    "AllDifferent",
    "Clause",
    "Constraint",
    "Cumulative",
    "Difference",
    "Disjunction",
    "Element",
    "Kind",
    "Linear",
    "NotEqual",
    "Predicate",
    "Table",
]
