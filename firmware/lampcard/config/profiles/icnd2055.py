"""Built-in profiles for ICND2055 boards."""

from ..builtin import Builtin

PROFILES = {
    "icnd2055-128x64": Builtin(
        "one field report; size and rows assumed", "1/32 scan, binary rows",
        chip="icnd2055", width=128, height=64, scan=32,
    ),
}  # fmt: skip
