"""Drives a board of shift registers with registers. Every start writes them afresh."""

from ..cyt5024.driver import PlaneDriver
from . import commands
from .plan import CommandPlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...config.types import Settings
    from ..cyt5024.dma_builder import Builder

RESIDENT = True


class CommandDriver(PlaneDriver):
    HAS_REGISTERS = True
    LIVE_KEYS = PlaneDriver.LIVE_KEYS + " registers latch_clocks"

    plan: CommandPlan

    def builder(self) -> "Builder":
        from .dma_builder import CommandBuilder

        return CommandBuilder(self.layout, self.plan)

    def registers(self, load_saved: "Callable[[], Settings | None]") -> object:
        from ..word_registers.live import registers_of

        return registers_of(self, load_saved)

    def latch_zeros(self) -> None:
        commands.send(self.layout, (0, 0, 0), self.plan.latch_clocks)
