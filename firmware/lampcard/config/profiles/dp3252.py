"""Built-in profiles for DP3252 boards."""

from ..builtin import SHEET, Builtin

PROFILES = {
    "dp3252-64x32": Builtin(
        SHEET, "1/16 scan, binary rows",
        chip="dp3252", width=64, height=32, scan=16,
    ),
}  # fmt: skip
