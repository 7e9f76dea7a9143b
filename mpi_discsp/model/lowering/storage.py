"""An agent's flat view as named arrays, so that a resumed run keeps its flat problem."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from mpi_discsp.model.arrays import IntArray
from mpi_discsp.model.constraints import Constraint, Element
from mpi_discsp.model.expressions.tree import Expr
from mpi_discsp.model.lowering.decomposing import as_single_expressions
from mpi_discsp.model.lowering.views import AgentViews
from mpi_discsp.model.problem import ConstraintColumns, domains_as_arrays, domains_of_arrays
from mpi_discsp.model.view import Share, View


def save_flat(views: AgentViews) -> dict[str, IntArray]:
    """Return nothing if lowering changed nothing."""
    flat = views.flat.share
    if flat.source_ids is None:
        return {}
    return {
        **vars(flat.constraints),
        "variable_ids": flat.variable_ids,
        "owner": flat.owner,
        "domain_of": flat.domain_of,
        "constraint_ids": flat.constraint_ids,
        "source_ids": flat.source_ids,
        **domains_as_arrays(flat.domains),
        "is_one_to_one": np.array([views.is_one_to_one], np.int64),
    }


def restore_flat(source: View, saved: Mapping[str, IntArray]) -> AgentViews:
    if not saved:
        share = as_single_expressions(source.share, _lowered_by_version_1)
        return AgentViews(source, source if share is source.share else View(source.agent, share))
    flat = Share(
        saved["variable_ids"],
        saved["owner"],
        domains_of_arrays(saved),
        saved["domain_of"],
        saved["constraint_ids"],
        ConstraintColumns.of_arrays(saved),
        saved["source_ids"],
    )
    return AgentViews(source, View(source.agent, flat), bool(saved["is_one_to_one"][0]))


def _lowered_by_version_1(constraint: Constraint) -> Expr:
    """Checkpoints of version 1 hold no flat view. Their only compound kind was element."""
    assert isinstance(constraint, Element)
    return constraint.as_implications()
