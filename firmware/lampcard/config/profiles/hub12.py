"""Built-in profiles for HUB12 boards."""

from ..builtin import Builtin

PROFILES = {
    "hub12-32x16": Builtin(
        "common layout", "P10, one colour, 1/4 scan, OE and data inverted",
        chip="cyt5024", width=32, height=16, scan=4, lane_sets=1, color_order="r",
        pixel_map="p10_quarter_scan", oe_polarity="high", data_polarity="low",
    ),
}  # fmt: skip
