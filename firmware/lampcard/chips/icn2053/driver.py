"""Drives a GCLK panel: the CPU's side of the gate in `dma_program`."""

from ...ports import port
from ..dma_program import GATE
from ..driver import Driver
from ..word_registers.driver import live_registers
from .dma_program import BUSY, GclkProgram
from .plan import GclkPlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Container

    from ...config.types import Settings
    from ...ports.engine import Engine
    from .dma_builder import Builder

RESIDENT = True


class GclkDriver(Driver):
    SHARED_WORDS = BUSY + 1
    BUSY_WORD = BUSY
    HAS_REGISTERS = True
    LONG_CHAINS = 0  # its own are shorter than a line of the frame
    LIVE_KEYS = "dclk_hz gclk_max_hz refresh_hz fps blanking_ns grey_bits registers"
    registers = live_registers

    plan: GclkPlan
    program: GclkProgram

    def _builder(self, plan: GclkPlan) -> "Builder":
        from .dma_builder import Builder

        return Builder(self.layout, plan)

    def claim(self) -> "Engine":
        return self._builder(self.plan).claim(self.frames)

    def build(self) -> GclkProgram:
        return self._builder(self.plan).build(self.engine, self.frames, port.address(self.shared))

    def stop(self) -> None:
        """Let the frame finish and turn the outputs off. The data machine then runs dry."""
        if not self.stalled():
            self.shared[GATE] = self.program.ending
            while not self.stalled():
                port.pause(20)

    def settle(self) -> None:
        if port.clock_hz() != self.plan.clock_hz:
            self.stop()  # the engine is about to be halted, which could leave a line lit
        Driver.settle(self)

    def show(self) -> None:
        if len(self.frames) == 2:
            return Driver.show(self)
        self.settle()
        try:
            self.shared[GATE] = self.program.closed
            self.wait(BUSY, 0)
            try:
                self.encoder.encode(self.tables, self.frames[0])
            except KeyboardInterrupt:  # half a picture must not be sent
                self.encoder.encode(self.tables, self.frames[0])
                raise
        finally:
            self.publish(0)

    def configure(self, settings: "Settings", changed: "Container[str]") -> None:
        """New registers go out with the next frame. Anything else takes a moment of darkness."""
        self.settle()
        plan, old = self.replan(settings), self.plan.settings
        assert isinstance(plan, GclkPlan)
        if any(
            old.get(k) != settings.get(k) for k in list(old) + list(settings) if k != "registers"
        ):
            return self.restart(plan)
        self.program.rewrite(self._builder(plan).writes(self.engine))
        self.plan = plan
        self.publish(self.front)  # so that the next `settle` waits for DMA to leave the old ones
