"""A chip that takes GCLK on the OE pin."""

from ..word_registers.chip import RegisterChip
from ..word_registers.register_map import RegisterMap
from .plan import Facts, GclkPlan
from .settings import RULES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.rules import Rule
    from ...config.types import Settings
    from ...planning.layout import Layout
    from ..driver import Driver


class GclkChip(RegisterChip):
    """Loaded together, its steps cut CircuitPython's heap too small for 128x64 on a Pico."""

    family = "icn2053"

    def __init__(self, facts: Facts, register_map: RegisterMap) -> None:
        self.facts, self.register_map = facts, register_map

    def rules(self) -> "dict[str, Rule]":
        return self.with_registers(RULES)

    def layout(self, settings: "Settings") -> "Layout":
        from .layout import lay_out

        return lay_out(self.facts, settings)

    def plan(self, layout: "Layout", settings: "Settings", clock_hz: int) -> GclkPlan:
        from .planner import plan

        return plan(self.facts, self.register_map.table(settings), layout, settings, clock_hz)

    def driver(self) -> "type[Driver]":
        from .driver import GclkDriver

        return GclkDriver
