"""The settings of a chip of the FM6373 family."""

from ...config.rules import Choice, Flag, Number, RegisterTable, Rule
from ..panel_settings import PANEL

RULES: "dict[str, Rule]" = {
    "registers": RegisterTable(),
    "rotate_registers": Flag(),
    "frame_header": Choice("fm6373 sm16380"),
    "grey_bits": Number(8, 16),
    "fps": Number(1.0, 10_000),
    "scans": Number(1, 256),
    "line_clocks": Number(16, 65_535),
    "row_lead_clocks": Number(2, 1000),
    "row_polarity": Choice("high low"),
}
RULES.update(PANEL)
