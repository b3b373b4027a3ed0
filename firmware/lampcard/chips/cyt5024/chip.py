"""A plain shift register, and its settings."""

from ...config.rules import Choice, Flag, Number, Numbers, Rule
from ..chip import Chip, with_panel
from .driver import PlaneDriver
from .plan import Facts, PlanePlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.types import Settings
    from ...planning.layout import Layout


class ShiftRegister(Chip):
    family = "cyt5024"

    def __init__(self, facts: Facts) -> None:
        self.facts = facts

    def rules(self) -> "dict[str, Rule]":
        return with_panel(
            {
                "bits": Number(1, 12),
                "count": Numbers(1, 8192, or_one=True),
                "auto_write": Flag(),
                "interleaved": Flag(),
                "blanking_ns": Number(0, 100_000),
                "oe_polarity": Choice("high low"),
                "le_polarity": Choice("high low"),
                "data_polarity": Choice("high low"),
            }
        )

    def layout(self, settings: "Settings") -> "Layout":
        from .layout import lay_out

        return lay_out(settings)

    def plan(self, layout: "Layout", settings: "Settings", clock_hz: int) -> PlanePlan:
        from .planner import plan

        return plan(self.facts, layout, settings, clock_hz)

    def driver(self) -> "type[PlaneDriver]":
        return PlaneDriver
