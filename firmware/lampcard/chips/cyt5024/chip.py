"""A plain shift register."""

from ..chip import Chip
from .layout import lay_out
from .plan import Facts, PlanePlan
from .planner import plan
from .settings import RULES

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
        return RULES

    def layout(self, settings: "Settings") -> "Layout":
        return lay_out(settings)

    def plan(self, layout: "Layout", settings: "Settings", clock_hz: int) -> PlanePlan:
        return plan(self.facts, layout, settings, clock_hz)

    def driver(self) -> "type[Driver]":
        from .driver import PlaneDriver

        return PlaneDriver
