"""A DP33xx chip."""

from ..chip import Chip
from .fields import FIELDS
from .plan import Facts, SpwmPlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.rules import Rule
    from ...config.types import Settings
    from ...planning.layout import Layout
    from ..driver import Driver


class Dp33xx(Chip):
    family = "dp33xx"

    def __init__(self, facts: Facts) -> None:
        self.facts = facts

    def rules(self) -> "dict[str, Rule]":
        from .settings import RULES

        return RULES

    def fields(self) -> "dict[str, tuple[int, int, int, int]]":
        return self.facts.fields or FIELDS

    def layout(self, settings: "Settings") -> "Layout":
        from .layout import lay_out

        return lay_out(self.facts, settings)

    def plan(self, layout: "Layout", settings: "Settings", clock_hz: int) -> SpwmPlan:
        from .planner import plan

        return plan(self.facts, layout, settings, clock_hz)

    def driver(self) -> "type[Driver]":
        from .driver import SpwmDriver

        return SpwmDriver
