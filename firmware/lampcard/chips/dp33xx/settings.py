"""The settings of a DP33xx chip."""

from ...config.rules import Choice, Flag, Number, NumberPerColor, RegisterTable, Rule
from ..panel_settings import PANEL
from .plan import CURRENT_MA, MODES

RULES: "dict[str, Rule]" = {
    "registers": RegisterTable(),
    "rotate_registers": Flag(),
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
RULES.update(PANEL)
