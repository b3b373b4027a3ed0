"""Built-in profiles for FM6127 panels."""

from ..builtin import ONE, Builtin

PROFILES = {
    "fm6127-64x32": Builtin(
        ONE, "1/16 scan, a common layout; the registers of rpi-rgb-led-matrix",
        chip="fm6127", width=64, height=32, scan=16,
    ),
}  # fmt: skip
