# cython: language_level=3
"""What a search adds in order to optimise: it tightens the limit, and keeps all its nogoods.

The limit travels with the token, and the owner of a goal variable cuts its domain to it. A limit
only falls, so whatever was learned under one holds under the next. A refutation under a limit is
EXHAUSTED: the incumbent is optimal. Branching follows the incumbent's values, as in Demirović, Chu
and Stuckey (2018).
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from mpi_discsp.agent.core.arrays import Reader
from mpi_discsp.agent.core.codes import EXHAUSTED, INFINITY, REFUTED
from mpi_discsp.agent.core.incumbent import Incumbent
from mpi_discsp.agent.core.search import SearchContext
from mpi_discsp.agent.lcg import literals as lit
from mpi_discsp.agent.lcg.neighbourhoods import Neighbourhoods
from mpi_discsp.agent.token.clique import APART
from mpi_discsp.agent.token.settling import SettlingSearch
from mpi_discsp.model.arrays import IntArray

if TYPE_CHECKING:
    from mpi_discsp.agent.annealing.turns import Turns
    from mpi_discsp.agent.lcg.literals import Lit, Origin

PROBE_CONFLICTS: Final = 64  # A level well below the limit is tried for so many conflicts.
FIRST_STALL: Final = 1024  # A tour is due after so many conflicts without a better solution.
STALL_GROWTH: Final = 8  # Each further tour waits so many times as long.

# Neighbourhoods get these percentages of the effort.
LONE_SHARE: Final = 50
IMPROVING_SHARE: Final = 100
PROVING_SHARE: Final = 10


class ImprovingSearch(SettlingSearch):
    def __init__(self, context: SearchContext, token: int) -> None:
        SettlingSearch.__init__(self, context, token)
        self._incumbent: Incumbent = context.incumbent  # type: ignore[assignment]
        self._optimises: bool = context.incumbent is not None
        self.policy.has_limit = self._optimises
        self._goal = -1  # If this agent owns the only goal variable, it is this.
        self._capped = INFINITY  # The own goal variables have been cut to this limit.
        self._stride = 1  # The last probe aimed so far below the incumbent.
        self._improved_at = 0  # This is a count of conflicts.
        self._stall = FIRST_STALL
        self._neighbourhoods: Neighbourhoods | None = None
        self._turns: Turns | None = None
        self._turn_at = 0  # The annealing is next asked once the trail has counted so many checks.
        self._proposed_at = -1  # A proposal is being followed while there are so many conflicts.
        self._compared = INFINITY  # The annealing has seen the incumbent of this level.
        if self._optimises:
            self._mark_costs()

    def take_proposals(self, turns: Turns | None) -> None:
        self._turns = turns

    def _mark_costs(self) -> None:
        incumbent = self._incumbent
        if len(incumbent.goals) and not incumbent.is_every_variable:
            self._goal = int(incumbent.goals[0])
            self._solver.variables.usages.at(self._goal).is_cost = True
        for x in incumbent.costs.tolist():
            self._solver.variables.usages.at(x).is_cost = True

    def improve(self, is_own_solution: bool) -> None:
        """The trial has just ended. If this search found the solution, the trail still holds it."""
        vsids = self._solver.vsids
        self._proposed_at = -1
        if is_own_solution:
            vsids.save_phases(0)
            self._ranked_in = self.trial + 1
        vsids.keeps_phases = is_own_solution
        self._prefer_incumbent()
        self._choose_stride(is_own_solution)
        self._improved_at = self.conflicts
        if self.holding and is_own_solution:
            self.state.backjump_to_root()
            self._errands.begin(self.policy.effort)
            if self._incumbent.goal_owner in self.context.team.members:
                self.policy.home = self._incumbent.goal_owner  # Only it can aim below the limit.
            self._probe()
            self.hold()
        elif self._goal >= 0:
            self._probe()

    def _prefer_incumbent(self) -> None:
        values = self._incumbent.values
        for x in range(self.network.variables):
            if self.network.mine(x):
                self._solver.variables.prefer_value(x, int(values[x]))
        if self._neighbourhoods is not None:
            self._neighbourhoods.centre_on(values)

    def _choose_stride(self, is_own_solution: bool) -> None:
        """Double the stride while solutions come easily, up to half the way to the floor."""
        is_easy = is_own_solution and self.conflicts - self._improved_at < PROBE_CONFLICTS
        self._stride = 2 * self._stride if is_easy else self._stride // 4
        half_way = (self._incumbent.level - self._incumbent.floor) // 2
        self._stride = max(1, min(self._stride, half_way))

    def _probe(self) -> None:
        if self._neighbourhoods is not None:
            self._neighbourhoods.leave()  # This resets the guide, so it must come first.
        guide = self._solver.vsids.new_guide(PROBE_CONFLICTS)
        if self._goal >= 0 and self._stride > 1 and self._solver.variables.uses_bounds(self._goal):
            view = lit.opposite(lit.integer_view(self._goal))
            guide.push(lit.clamped(view, self._stride - self._incumbent.level))

    def read(self, payload: Reader) -> None:
        SettlingSearch.read(self, payload)
        if self._optimises:
            self._incumbent.limit = min(self._incumbent.limit, self.policy.limit)

    def _advance(self) -> None:
        if not self._optimises:
            SettlingSearch._advance(self)
        elif self._incumbent.limit < self.policy.limit and not self._is_on_errand():
            self._tighten()
        elif self.policy.limit < self._capped:
            self._cap_goals()
        elif self._is_annealing_due():
            self._anneal()
        else:
            if self._trail.decisions.size == 0:
                self._note_floor()
            SettlingSearch._advance(self)

    def _is_annealing_due(self) -> bool:
        if self._turns is None or self._incumbent.level == INFINITY:
            return False
        if self._trail.checks < self._turn_at:
            return False
        if self._proposed_at == self.conflicts or self._awaits_twins or self.policy.is_alarm_due():
            return False
        if self._turns.is_due(self._trail.checks):
            return True
        self._turn_at = self._trail.checks + self.context.tuning.slice_effort
        return False

    def _anneal(self) -> None:
        assert self._turns is not None
        if self._incumbent.level < self._compared:
            self._compared = self._incumbent.level
            self._turns.annealing.compare_with(self._incumbent.values)
        effort, proposal = self._turns.work(self.context.tuning.round_effort // 4)
        self._trail.checks += effort
        self.policy.has_advanced = True
        if proposal is not None:
            self._propose(proposal)

    def _propose(self, rows: IntArray) -> None:
        """Decide these values first, and let nothing interrupt that."""
        self.state.backjump_to_root()
        if self._neighbourhoods is not None:
            self._neighbourhoods.leave()
        guide = self._solver.vsids.new_guide(1)
        for x, value in rows.tolist():
            self._solver.variables.push_fixing(x, value, guide)
        self._solver.restarts.next_at = self.conflicts + 1
        self._proposed_at = self.conflicts

    def _tighten(self) -> None:
        """Everybody is to see the new limit, at level 0 if that can be arranged."""
        self.policy.limit = self._incumbent.limit
        self.state.backjump_to_root()
        self._sync.forget_contentment()
        self._mark_all_due()
        self._errands.visit_all_at_root()

    def _cap_goals(self) -> None:
        self._capped = self.policy.limit
        for x in self._incumbent.goals.tolist():
            self._solver.cap(x, self._capped)

    def adopt(self) -> None:
        """A twin's solution has become the incumbent."""
        self._solver.vsids.keeps_phases = False
        self._proposed_at = -1
        self.state.backjump_to_root()
        self._prefer_incumbent()
        self._improved_at = self.conflicts
        self._stride = 1
        self._probe()

    def _note_floor(self) -> None:
        incumbent = self._incumbent
        floor = incumbent.floor
        if self._goal >= 0:
            floor = self._trail.root_bound(lit.integer_view(self._goal))
        elif incumbent.is_every_variable:
            for clique in self.state.facts.cliques:
                size = 0 if clique.kind == APART else len(self.exchange.revealed(clique).members)
                floor = max(floor, self.network.domains.low(0) + size - 1)
        floor = min(floor, incumbent.limit + 1)
        if floor > incumbent.floor:
            incumbent.floor = floor
            self.has_news = True

    def _on_conflict(self) -> None:
        level = self._trail.decisions.size
        SettlingSearch._on_conflict(self)
        if not self._optimises or not self.holding:
            return
        if self.result == REFUTED and self._incumbent.limit < INFINITY:
            self.result = EXHAUSTED
            self._incumbent.floor = max(self._incumbent.floor, self._incumbent.limit + 1)
        elif self._neighbourhoods is not None and self._neighbourhoods.ends_with_conflict(level):
            self._solver.restarts.next_at = self.conflicts
        has_stalled = self.conflicts - self._improved_at >= self._stall
        if has_stalled and not self._incumbent.is_every_variable:
            self._stall *= STALL_GROWTH
            self._owes_tour = True

    def _continue_tour(self) -> None:
        """The relaxation may end a tour with a guide of its own."""
        if self._neighbourhoods is not None:
            self._neighbourhoods.leave()
        SettlingSearch._continue_tour(self)

    def _restart(self) -> None:
        if not self._optimises:
            SettlingSearch._restart(self)
            return
        self._note_floor()
        if self._is_tour_due() or not self._enters_neighbourhood():
            SettlingSearch._restart(self)

    def _enters_neighbourhood(self) -> bool:
        """Only an agent that is alone in its team can hold most of the incumbent in place."""
        incumbent = self._incumbent
        if self._members > 1 or incumbent.level == INFINITY or incumbent.is_every_variable:
            return False
        if self._neighbourhoods is None:
            seed = self.context.seed + self._copy
            self._neighbourhoods = Neighbourhoods(self._solver, self.context.is_task, seed)
            self._neighbourhoods.centre_on(incumbent.values)
        self.state.backjump_to_root()
        if not self._neighbourhoods.enter(self._share_of_neighbourhoods()):
            return False
        self._solver.restarts.next_at = self.conflicts + INFINITY
        return True

    def _share_of_neighbourhoods(self) -> int:
        """Return a percentage of the effort. Odd copies improve, and even ones mostly prove."""
        if self._copies > 1:
            return IMPROVING_SHARE if self._copy % 2 else PROVING_SHARE
        return LONE_SHARE

    def _decide(self, literal: Lit, origin: Origin) -> None:
        if self._neighbourhoods is not None and self._solver.vsids.is_following():
            self._neighbourhoods.fixed_levels = self._trail.decisions.size + 1
        SettlingSearch._decide(self, literal, origin)

    def _side_of_copy(self, literal: Lit) -> Lit:
        return literal if self._optimises else SettlingSearch._side_of_copy(self, literal)
