"""A chip of the FM6373 family."""

from ..dp33xx.chip import Dp33xx
from .plan import KeyedFacts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.rules import Rule
    from ...config.types import Settings
    from ...planning.layout import Layout
    from ..dp33xx.plan import SpwmPlan
    from ..driver import Driver


class Fm6373(Dp33xx):
    family = "fm6373"
    facts: KeyedFacts

    def rules(self) -> "dict[str, Rule]":
        from .settings import RULES

        return RULES

    def plan(self, layout: "Layout", settings: "Settings", clock_hz: int) -> "SpwmPlan":
        from .planner import plan

        return plan(self.facts, layout, settings, clock_hz)

    def driver(self) -> "type[Driver]":
        from .driver import KeyedDriver

        return KeyedDriver
