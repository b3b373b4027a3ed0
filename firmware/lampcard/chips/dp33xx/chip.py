"""A DP33xx chip, and its settings."""

from ...config.rules import Choice, Flag, Number, NumberPerColor, RegisterTable, Rule
from ..chip import Chip, with_panel
from .driver import SpwmDriver
from .plan import CURRENT_MA, MODES, Facts, SpwmPlan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...config.types import Settings
    from ...planning.layout import Layout


class Dp33xx(Chip):
    family = "dp33xx"

    def __init__(self, facts: Facts) -> None:
        self.facts = facts

    def rules(self) -> "dict[str, Rule]":
        return with_panel(
            {
                "registers": RegisterTable(),
                "mode": Choice(" ".join(MODES)),
                "mode_code": Number(0, 3),
                "fps": Number(1.0, 10_000),
                "bits": Number(1, 16),
                "line_clocks": Number(16, 65_535),
                "repeats": Number(1, 8),
                "row_lead_clocks": Number(2, 1000),
                "row_polarity": Choice("high low"),
                "edge_command": Choice("edges clocks none"),
                "double_edge": Flag(),
                "ddr_counts": Choice("edges clocks"),
                "line_cap": Number(4, 512),
                "gclk_max_hz": Number(1_000_000, 200_000_000),
                "rext_ohms": Number(100, 100_000),
                "current_ma": NumberPerColor(*CURRENT_MA),
            }
        )

    def layout(self, settings: "Settings") -> "Layout":
        from .layout import lay_out

        return lay_out(self.facts, settings)

    def plan(self, layout: "Layout", settings: "Settings", clock_hz: int) -> SpwmPlan:
        from .planner import plan

        return plan(self.facts, layout, settings, clock_hz)

    def driver(self) -> "type[SpwmDriver]":
        return SpwmDriver
