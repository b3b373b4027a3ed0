"""Built-in profiles for DP3246 panels."""

from ..builtin import ONE, Builtin

PROFILES = {
    "dp3246-128x64": Builtin(
        ONE, "1/32 scan, SM5368 rows; the registers of ESP32-HUB75-MatrixPanel-DMA",
        chip="dp3246", width=128, height=64, scan=32, row_driver="shift_blank",
    ),
}  # fmt: skip
