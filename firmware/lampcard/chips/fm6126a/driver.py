"""Drives a board of shift registers with registers. Every start writes them afresh."""

from ...ports import port
from ..cyt5024.dma_program import PlaneProgram
from ..cyt5024.driver import PlaneDriver
from . import commands
from .plan import CommandPlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Container

    from ...config.types import Settings
    from ...ports.engine import Engine

RESIDENT = True


class CommandDriver(PlaneDriver):
    HAS_REGISTERS = True
    LIVE_KEYS = PlaneDriver.LIVE_KEYS + " registers latch_clocks"

    plan: CommandPlan

    def claim(self) -> "Engine":
        from .starting import claim

        return claim(self.layout)

    def build(self) -> PlaneProgram:
        from .starting import build

        return build(self.engine, self.layout, self.plan, self.frames, port.address(self.shared))

    def registers(self, load_saved: "Callable[[], Settings | None]") -> object:
        from ..word_registers.live import registers_of

        return registers_of(self, load_saved)

    def configure(self, settings: "Settings", changed: "Container[str]") -> None:
        if "registers" in changed:
            from ..word_registers.live import without_stale_fields

            settings = without_stale_fields(self.plan.settings, settings)
        self.restart(self.replan(settings))

    def latch_zeros(self) -> None:
        commands.send(self.layout, (0, 0, 0), self.plan.latch_clocks)
