"""Built-in profiles for HUB08 boards."""

from ..builtin import Builtin

PROFILES = {
    "hub08-64x32": Builtin(
        "common layout; polarities assumed", "red and green, 1/16 scan",
        chip="cyt5024", width=64, height=32, scan=16, color_order="rg",
    ),
}  # fmt: skip
