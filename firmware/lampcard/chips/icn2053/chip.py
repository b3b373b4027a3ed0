"""A chip that takes GCLK on the OE pin."""

from ..word_registers.chip import RegisterChip
from ..word_registers.register_map import RegisterMap
from .layout import lay_out
from .plan import Facts, GclkPlan
from .planner import plan
from .settings import RULES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.rules import Rule
    from ...config.types import Settings
    from ...planning.layout import Layout
    from ..driver import Driver


class GclkChip(RegisterChip):
    family = "icn2053"

    def __init__(self, facts: Facts, register_map: RegisterMap) -> None:
        self.facts, self.register_map = facts, register_map

    def rules(self) -> "dict[str, Rule]":
        return self.with_registers(RULES)

    def layout(self, settings: "Settings") -> "Layout":
        return lay_out(self.facts, settings)

    def plan(self, layout: "Layout", settings: "Settings", clock_hz: int) -> GclkPlan:
        return plan(self.facts, self.register_map.table(settings), layout, settings, clock_hz)

    def driver(self) -> "type[Driver]":
        from .driver import GclkDriver

        return GclkDriver
