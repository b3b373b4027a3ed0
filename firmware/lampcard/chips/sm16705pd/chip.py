"""A chip of a string, and its settings."""

from ...config.rules import Flag, NameOrBytes, Number, Numbers, Rule
from ..chip import Chip, with_common
from .driver import StringDriver
from .plan import Facts, StringPlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.types import Settings
    from ...planning.layout import Layout


class StringChip(Chip):
    family = "sm16705pd"

    def __init__(self, facts: Facts) -> None:
        self.facts = facts

    def rules(self) -> "dict[str, Rule]":
        return with_common(
            {
                "count": Numbers(1, 8192, or_one=True),
                "pin": Numbers(0, 29, or_one=True),
                "auto_write": Flag(),
                "send_twice": Flag(),
                "trailer": NameOrBytes(),
                "trailer_gain": Number(0, 31),
                "standby_trailer": NameOrBytes(),
            }
        )

    def layout(self, settings: "Settings") -> "Layout":
        from .layout import lay_out

        return lay_out(settings)

    def plan(self, layout: "Layout", settings: "Settings", clock_hz: int) -> StringPlan:
        from .planner import plan

        return plan(self.facts, layout, settings, clock_hz)

    def driver(self) -> "type[StringDriver]":
        return StringDriver
