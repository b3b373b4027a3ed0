"""Built-in profiles for DP3364S boards."""

from ..builtin import MANY, ONE, Builtin

# The factory registers of a 1/64 HUB320 module, from hzeller/rpi-rgb-led-matrix's tracker.
_FACTORY = {
    0x04: 0x1A, 0x05: (4, 4, 0), 0x06: 0x39, 0x07: (0, 0x0C, 0x0C), 0x08: 0x7F,
    0x09: (0x68, 0x6B, 0x61), 0x0A: (0xBE, 0xBF, 0xBE), 0x0B: (0x28, 0x2B, 0x31), 0x0C: 0x58,
    0x0D: (8, 0x12, 0x18), 0x0E: (8, 0x0B, 1), 0x0F: 0x20, 0x15: (0, 4, 4),
}  # fmt: skip

PROFILES = {
    "dp3364s-128x64": Builtin(
        MANY, "1/32 scan, binary rows (TC7262)",
        chip="dp3364s", width=128, height=64, scan=32,
    ),
    "dp3364s-128x64-dp32020": Builtin(
        MANY, "1/32 scan, DP32020 shift-register rows",
        chip="dp3364s", width=128, height=64, scan=32, row_driver="shift", edge_command="clocks",
    ),
    "dp3364s-128x64-scan64": Builtin(
        ONE, "1/64 scan, DP32020B rows, R2 G2 B2 on the left half",
        chip="dp3364s", width=128, height=64, scan=64, row_driver="shift", pixel_map="halves",
        edge_command="clocks",
    ),
    "dp3364s-128x64-factory": Builtin(
        "field reports disagree", "1/32 scan, a module maker's registers",
        chip="dp3364s", width=128, height=64, scan=32, registers=_FACTORY, mode="frame_sync",
        mode_code=1,
    ),
    "dp3364s-160x80": Builtin(
        ONE, "P2, 1/40 scan, RUL5158E rows, red and blue swapped",
        chip="dp3364s", width=160, height=80, scan=40, row_driver="shift_blank", color_order="bgr",
        edge_command="clocks",
    ),
    "dp3364s-64x32": Builtin(
        ONE, "Cailiang P5, 1/16 scan",
        chip="dp3364s", width=64, height=32, scan=16, edge_command="none",
    ),
    "dp3364s-256x128": Builtin(
        "no success reported", "Ever Shine P1.25, 1/64 scan, RUL5158E rows; needs a Pico 2",
        chip="dp3364s", width=256, height=128, scan=64, row_driver="shift_blank",
    ),
}  # fmt: skip
