"""Built-in profiles for CYT5024 boards."""

from ..builtin import SHEET, Builtin

PROFILES = {
    "cyt5024-static": Builtin(
        SHEET, "reference design 1: one chain through a red, a green and a blue chip",
        chip="cyt5024", width=16, height=1, scan=1, lane_sets=1, interleaved=True,
    ),
    "cyt5024-scan4": Builtin(
        SHEET, "reference design 2: four one-hot, active-low rows",
        chip="cyt5024", width=16, height=4, scan=4, lane_sets=1, interleaved=True,
        row_driver="one_hot", select_polarity="low",
    ),
    "cyt5024-scan8": Builtin(
        SHEET, "reference design 3: 74HC138 rows, one colour",
        chip="cyt5024", width=16, height=8, scan=8, lane_sets=1, color_order="r",
    ),
    "cyt5024-scan8-rg": Builtin(
        SHEET, "reference design 3: 74HC138 rows, red and green",
        chip="cyt5024", width=16, height=8, scan=8, lane_sets=1, color_order="rg",
    ),
    "cyt5024-tube": Builtin(
        SHEET, "reference design 4: a metre of guardrail tube, as a strip",
        chip="cyt5024", count=16,
    ),
}  # fmt: skip
