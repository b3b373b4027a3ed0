"""A chip of the FM6373 family."""

from ..dp33xx.chip import Dp33xx
from .plan import KeyedFacts
from .planner import plan
from .settings import RULES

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
        return RULES

    def plan(self, layout: "Layout", settings: "Settings", clock_hz: int) -> "SpwmPlan":
        return plan(self.facts, layout, settings, clock_hz)

    def driver(self) -> "type[Driver]":
        from .driver import KeyedDriver

        return KeyedDriver
