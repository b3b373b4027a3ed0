"""A shift register that reads a command from the clocks under LE."""

from ..cyt5024.chip import ShiftRegister
from ..cyt5024.plan import Facts
from ..word_registers.chip import RegisterChip
from ..word_registers.register_map import RegisterMap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.rules import Rule
    from ...config.types import Settings
    from ...planning.layout import Layout
    from ...planning.plan import Plan
    from ..driver import Driver


class CommandRegister(RegisterChip):
    """``bare_latch`` is whether LE with no clock under it has been seen to latch."""

    family = "fm6126a"

    def __init__(self, facts: Facts, register_map: RegisterMap, *, bare_latch: bool) -> None:
        self.facts, self.register_map, self.bare_latch = facts, register_map, bare_latch

    def rules(self) -> "dict[str, Rule]":
        from .settings import RULES

        return RULES

    def layout(self, settings: "Settings") -> "Layout":
        return ShiftRegister(self.facts).layout(settings)

    def plan(self, layout: "Layout", settings: "Settings", clock_hz: int) -> "Plan":
        from .planner import plan

        table = self.register_map.table(settings)
        return plan(self.facts, table, self.bare_latch, layout, settings, clock_hz)

    def driver(self) -> "type[Driver]":
        from .driver import CommandDriver

        return CommandDriver
