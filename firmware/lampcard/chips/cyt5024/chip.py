"""A plain shift register."""

from ..chip import Chip
from .plan import Facts, PlanePlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.rules import Rule
    from ...config.types import Settings
    from ...planning.layout import Layout
    from ..driver import Driver


class ShiftRegister(Chip):
    family = "cyt5024"

    def __init__(self, facts: Facts) -> None:
        self.facts = facts

    def rules(self) -> "dict[str, Rule]":
        from .settings import RULES

        return RULES

    def layout(self, settings: "Settings") -> "Layout":
        from .layout import lay_out

        return lay_out(settings)

    def plan(self, layout: "Layout", settings: "Settings", clock_hz: int) -> PlanePlan:
        from .planner import plan

        return plan(self.facts, layout, settings, clock_hz)

    def driver(self) -> "type[Driver]":
        from .driver import PlaneDriver

        return PlaneDriver
