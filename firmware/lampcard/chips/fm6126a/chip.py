"""A shift register that reads a command from the clocks under LE."""

from ..cyt5024.layout import lay_out
from ..cyt5024.plan import Facts
from ..word_registers.chip import RegisterChip
from ..word_registers.register_map import RegisterMap
from .planner import plan
from .settings import RULES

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
        return self.with_registers(RULES)

    def layout(self, settings: "Settings") -> "Layout":
        return lay_out(settings)

    def plan(self, layout: "Layout", settings: "Settings", clock_hz: int) -> "Plan":
        table = self.register_map.table(settings)
        return plan(self.facts, table, self.bare_latch, layout, settings, clock_hz)

    def driver(self) -> "type[Driver]":
        from .driver import CommandDriver

        return CommandDriver
