"""A DP33xx chip."""

from ..chip import Chip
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
        from .fields import FIELDS

        return self.facts.fields or FIELDS

    def field_help(self) -> "dict[str, str]":
        from .field_help import HELP

        return {name: HELP[name] for name in self.fields()}

    def layout(self, settings: "Settings") -> "Layout":
        from .layout import lay_out

        return lay_out(self.facts, settings)

    def plan(self, layout: "Layout", settings: "Settings", clock_hz: int) -> SpwmPlan:
        from .planner import plan

        return plan(self.facts, layout, settings, clock_hz)

    def driver(self) -> "type[Driver]":
        from .driver import SpwmDriver

        return SpwmDriver
