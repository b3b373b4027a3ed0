"""Drives a shift-register board: starting, dimming, and going dark."""

from ...ports import pins, port
from ..driver import Driver
from .dma_program import LIGHT, PlaneProgram
from .plan import PlanePlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.types import Settings
    from ...planning.plan import Plan
    from ...ports.engine import Engine
    from .dma_builder import Builder

RESIDENT = True


class PlaneDriver(Driver):
    LIVE_KEYS = "dclk_hz refresh_hz blanking_ns"

    plan: PlanePlan
    program: PlaneProgram

    def _builder(self) -> "Builder":
        from .dma_builder import Builder

        return Builder(self.layout, self.plan)

    def claim(self) -> "Engine":
        return self._builder().claim()

    def build(self) -> PlaneProgram:
        return self._builder().build(self.engine, self.frames, port.address(self.shared))

    def full_level(self, plan: "Plan", settings: "Settings") -> float:
        assert isinstance(plan, PlanePlan)
        return plan.full_level(settings.get("brightness", 1))

    def set_tone(self, key: str, value: object) -> None:
        try:
            super().set_tone(key, value)
        finally:
            self.program.reweigh(self.plan.weights(self.layout.frame.planes))

    def stop(self) -> None:
        """Starve the lighting machine, which stalls dark. Then latch zeros."""
        engine = self.engine
        if engine.running():
            engine.stop_feed(LIGHT)
            while not engine.stalled():
                port.pause(20)
            # Halted within a plane, the shifter would cut a clock short.
            port.pause(self.layout.chains[0] * 1000 // (self.plan.timing.dclk_hz // 1000) + 2)
        engine.halt()
        self.latch_zeros()

    def latch_zeros(self) -> None:
        wires = self.layout.wires
        for name, count in (("clk", self.layout.chains[0]), ("le", 1)):
            gpio = wires.signals[name]
            pins.pulse(gpio, wires.pins[gpio][0], count)
