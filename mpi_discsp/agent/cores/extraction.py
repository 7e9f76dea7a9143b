"""One agent's side of an explanation: its worker, and the coordinator if it is the first member."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from mpi_discsp.agent.core.messages import Message
from mpi_discsp.agent.core.search import Search, SearchSlots
from mpi_discsp.agent.cores import protocol
from mpi_discsp.agent.cores.coordinator import CoreCoordinator
from mpi_discsp.agent.cores.deletion import NamedCore
from mpi_discsp.agent.cores.plan import CorePlan
from mpi_discsp.agent.cores.refutation import Refutation
from mpi_discsp.agent.cores.worker import CoreWorker
from mpi_discsp.agent.options import Options
from mpi_discsp.model.arrays import IntArray


class CoreExtraction:
    """It takes over the slots. `report` is called after each core, and with True at the end."""

    def __init__(
        self,
        refutation: Refutation,
        options: Options,
        slots: SearchSlots,
        report: Callable[[bool], None],
    ) -> None:
        context = refutation.context
        self._outbox, self._slots = context.outbox, slots
        self._worker = CoreWorker(refutation, slots)
        slots.new_search = self._worker.new_search
        self.coordinator: CoreCoordinator | None = None
        self._plan: CorePlan | None = None
        if context.outbox.agent == context.team.members[0]:
            self.coordinator = CoreCoordinator(context, slots.trial)
            self._plan = CorePlan(self.coordinator, options, refutation)
            self.coordinator.follow(self._plan.plan(report))

    @property
    def cores(self) -> list[NamedCore]:
        return self._plan.cores if self._plan else []

    def grant(self, steps: int, messages: int) -> None:
        for task in filter(None, [self.coordinator, *self._slots.searches]):
            task.grant(steps, messages)

    def search_ended(self, search: Search) -> None:
        self._worker.search_ended(search)

    def hear(self, message: Message) -> bool:
        """Take a message. Returns True if it began a trial, whose token may be waiting."""
        trial, subject, lists = protocol.unpack(message.payload.to_array())
        if self.coordinator and subject in (protocol.ANSWER, protocol.ENDED):
            self.coordinator.hear(message.sender, message.nccc, subject, lists)
            return False
        self._outbox.depend_on(message)
        return self._worker.hear(trial, subject, lists)

    def handles(self) -> tuple[IntArray, IntArray]:
        """Return the variables and the constraints behind this agent's handles."""
        return self._worker.cutter.variables.handles(), self._worker.cutter.constraints.handles()

    def save(self) -> dict[str, IntArray]:
        saved = dict(zip(("variables", "constraints"), self.handles(), strict=True))
        return saved | ({"inquiry": self._plan.save()} if self._plan else {})

    def restore(self, saved: Mapping[str, IntArray]) -> None:
        cutter = self._worker.cutter
        cutter.variables.of(cutter.variables.place_of(saved["variables"]))
        cutter.constraints.of(cutter.constraints.place_of(saved["constraints"]))
        if self._plan:
            self._plan.restore(saved["inquiry"])
