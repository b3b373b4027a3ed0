"""Drives a panel of the FM6373 family."""

from ...ports import port
from ..dp33xx.driver import SpwmDriver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Container

    from ...config.types import Settings
    from ..dp33xx.dma_builder import Builder
    from ..dp33xx.dma_program import RowProgram
    from ..dp33xx.plan import SpwmPlan

RESIDENT = True


class KeyedDriver(SpwmDriver):
    LIVE_KEYS = (
        "dclk_hz refresh_hz fps grey_bits line_clocks registers rotate_registers row_lead_clocks"
        " scans"
    )

    def configure(self, settings: "Settings", changed: "Container[str]") -> None:
        """No tuning pins a setting here, so none gives way to a new request."""
        SpwmDriver.configure(self, settings, ())

    def _rows(self, plan: "SpwmPlan", lead_in: int, burst: int) -> "RowProgram":
        return SpwmDriver._rows(self, plan, lead_in, burst and len(plan.registers))

    def _builder(self, plan: "SpwmPlan") -> "Builder":
        from .dma_builder import KeyedBuilder

        return KeyedBuilder(
            self.engine, self._routines, self.layout, plan, self.frames, port.address(self.shared)
        )
