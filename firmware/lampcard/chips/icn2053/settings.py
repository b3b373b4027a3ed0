"""The settings of a chip that takes GCLK on the OE pin."""

from ...config.rules import Number, Rule
from ..panel_settings import PANEL

RULES: "dict[str, Rule]" = {
    "grey_bits": Number(12, 16),
    "fps": Number(20.0, 10_000),
    "gclk_max_hz": Number(1_000_000, 20_000_000),
    "blanking_ns": Number(0, 100_000),
}
RULES.update(PANEL)
