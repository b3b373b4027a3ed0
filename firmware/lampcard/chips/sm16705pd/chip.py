"""A chip of a string."""

from ..chip import Chip
from .driver import StringDriver
from .layout import lay_out
from .plan import Facts, StringPlan
from .planner import plan
from .settings import RULES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.rules import Rule
    from ...config.types import Settings
    from ...planning.layout import Layout
    from ..driver import Driver


class StringChip(Chip):
    family = "sm16705pd"

    def __init__(self, facts: Facts) -> None:
        self.facts = facts

    def rules(self) -> "dict[str, Rule]":
        return RULES

    def layout(self, settings: "Settings") -> "Layout":
        return lay_out(settings)

    def plan(self, layout: "Layout", settings: "Settings", clock_hz: int) -> StringPlan:
        return plan(self.facts, layout, settings, clock_hz)

    def driver(self) -> "type[Driver]":
        return StringDriver
