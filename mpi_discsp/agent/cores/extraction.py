"""One agent's side of an explanation: it is a member, and the coordinator too if it is the first."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from mpi_discsp.agent.core.messages import HEADER, IN_EXPLAIN, NCCC, SENDER
from mpi_discsp.agent.cores import protocol
from mpi_discsp.agent.cores.coordinator import CoreCoordinator
from mpi_discsp.agent.cores.deletion import NamedCore
from mpi_discsp.agent.cores.plan import CorePlan
from mpi_discsp.agent.cores.worker import CoreWorker
from mpi_discsp.model.arrays import IntArray

if TYPE_CHECKING:
    from mpi_discsp.agent.controller import PhaseController


class CoreExtraction:
    def __init__(self, controller: PhaseController) -> None:
        self._controller, breakout = controller, controller.breakout
        controller.outbox.phase = IN_EXPLAIN
        self.member = CoreWorker(controller)
        self._plan: CorePlan | None = None
        if controller.view.agent == controller.team.members[0]:
            coordinator = CoreCoordinator(
                controller.outbox, controller.team.members, controller.agent.trial
            )
            coordinator.grant(breakout.steps, breakout.messages)
            weighing = breakout.leader, breakout.minima.breakouts
            self._plan = CorePlan(coordinator, controller.options, *weighing)
            coordinator.follow(self._plan.plan(self._report))
            controller.agent.coordinator = coordinator

    @property
    def cores(self) -> list[NamedCore]:
        return self._plan.cores if self._plan else []

    def grant(self, steps: int, messages: int) -> None:
        agent = self._controller.agent
        for activity in filter(None, [agent.coordinator, *agent.searches]):
            activity.grant(steps, messages)

    def work(self) -> None:
        assert self._plan is not None
        self._plan.coordinator.work()

    def hear(self, message: IntArray) -> None:
        trial, subject, lists = protocol.unpack(message[HEADER:])
        outbox, nccc = self._controller.outbox, int(message[NCCC])
        if self._plan and subject in (protocol.ANSWER, protocol.ENDED):
            self._plan.coordinator.hear(int(message[SENDER]), nccc, subject, lists)
        else:
            outbox.nccc = max(outbox.nccc, nccc)
            self.member.hear(trial, subject, lists)

    def handles(self) -> tuple[IntArray, IntArray]:
        """The variables and the constraints behind this agent's handles."""
        return self.member.cutter.variables.handles(), self.member.cutter.constraints.handles()

    def save(self) -> dict[str, IntArray]:
        saved = dict(zip(("variables", "constraints"), self.handles(), strict=True))
        return saved | ({"inquiry": self._plan.save()} if self._plan else {})

    def restore(self, saved: Mapping[str, IntArray]) -> None:
        cutter = self.member.cutter
        cutter.variables.of(cutter.variables.place_of(saved["variables"]))
        cutter.constraints.of(cutter.constraints.place_of(saved["constraints"]))
        if self._plan:
            self._plan.restore(saved["inquiry"])

    def _report(self, finished: bool) -> None:
        self._controller.finished = finished
        self._controller.agent.has_news = True
