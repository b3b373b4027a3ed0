"""The settings of a plain shift register."""

from ...config.rules import Choice, Flag, Number, Numbers, Rule
from ..panel_settings import PANEL

RULES: "dict[str, Rule]" = {
    "bits": Number(1, 12),
    "count": Numbers(1, 8192, or_one=True),
    "auto_write": Flag(),
    "interleaved": Flag(),
    "blanking_ns": Number(0, 100_000),
    "oe_polarity": Choice("high low"),
    "le_polarity": Choice("high low"),
    "data_polarity": Choice("high low"),
}
RULES.update(PANEL)
