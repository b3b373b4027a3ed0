"""Built-in profiles for FM6373 boards."""

from ..builtin import Builtin

PROFILES = {
    "fm6373-128x64": Builtin(
        "a real card's capture", "1/32 scan, binary rows (DP32019B)",
        chip="fm6373", width=128, height=64, scan=32,
    ),
}  # fmt: skip
