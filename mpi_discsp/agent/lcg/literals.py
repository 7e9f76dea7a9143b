"""Views, literals, premises and origins: the four things that the solver holds in single words.

A variable v has two *views*, v and -v. Every bound is then a lower bound of some view, so one piece
of code serves both. A *literal* says that a view is at least a bound. It exists without being
created, so a wide domain costs nothing. A Boolean is a variable from 0 to 1. Variable 0 is a
Boolean that is always true, and the network's variable x is variable x + 1.

A *premise* is one part of a reason: the literal at a position on the trail, weakened by a slack. If
it *lifts*, it may be weakened further by as much as the literal that it explains is.

An *origin* says what put an entry on the trail. A positive one is a label that the caller gave with
a constraint, and is blamed if a refutation uses it. The others are defined below.

Compiled modules get these functions as inline C from `literals.pxd`, provided that they call them
through the module, as in `lit.negation(literal)`. The two files must say the same.
"""

from __future__ import annotations

from typing import Final, TypeAlias

from mpi_discsp.agent.core import packing
from mpi_discsp.agent.core.codes import INFINITY

VarView: TypeAlias = int
Lit: TypeAlias = int
Premise: TypeAlias = int
Origin: TypeAlias = int


def view_of(variable: int) -> VarView:
    return packing.flagged(variable, 0)


def integer_view(x: int) -> VarView:
    """Return the view of one of the network's variables."""
    return view_of(x + 1)


def variable_of(view: VarView) -> int:
    return packing.unflagged(view)


def opposite(view: VarView) -> VarView:
    return packing.toggled(view)


def is_negated(view: VarView) -> bool:
    return packing.flag(view) == 1


def at_least(view: VarView, bound: int) -> Lit:
    assert -INFINITY <= bound <= INFINITY
    return packing.pair(bound, view)


def clamped(view: VarView, bound: int) -> Lit:
    """Return `at_least` for a bound of any size."""
    return at_least(view, max(2 - INFINITY, min(bound, INFINITY - 1)))


def boolean(variable: int) -> Lit:
    """Return the literal that says that a Boolean is true."""
    return at_least(view_of(variable), 1)


def view(literal: Lit) -> VarView:
    return packing.low(literal)


def bound(literal: Lit) -> int:
    return packing.high(literal)


def variable(literal: Lit) -> int:
    return variable_of(view(literal))


def negation(literal: Lit) -> Lit:
    return at_least(opposite(view(literal)), 1 - bound(literal))


def premise(position: int, slack: int, lifts: bool) -> Premise:
    return packing.pair(position, packing.flagged(slack, lifts))


def position(premise: Premise) -> int:
    return packing.high(premise)


def slack(premise: Premise) -> int:
    return packing.unflagged(packing.low(premise))


def lifts(premise: Premise) -> bool:
    return packing.flag(premise) == 1


TRUE: Final = boolean(0)
FALSE: Final = negation(TRUE)
NO_LITERAL: Final = -1

# These are the roles of variables, as `variables.py` describes them.
INTEGER: Final = 0
EQUALITY: Final = 1
AUXILIARY: Final = 2

FROM_DOMAIN: Final = 0  # The entry follows from the meaning of one variable's literals.
DECISION: Final = -1
MARKED_DECISION: Final = -2  # The solver treats it as any decision. The mark is the caller's.
# From here down, an origin is a nogood or anything else whose constraints are blamed already.
FIRST_NOGOOD: Final = -3  # The nogood with serial number n has the origin FIRST_NOGOOD - n.

# These say who wakes a variable's views, as `awakening.py` describes it.
LOCAL: Final = 0  # This solver does, and no other needs to know.
ANNOUNCED: Final = 1
FOREIGN: Final = 2
