"""Built-in profiles for FM6126A panels."""

from ..builtin import MANY, Builtin

PROFILES = {
    "fm6126a-64x32": Builtin(
        MANY, "1/16 scan; the registers of rpi-rgb-led-matrix",
        chip="fm6126a", width=64, height=32, scan=16,
    ),
    "fm6126a-64x64": Builtin(
        MANY, "1/32 scan; the registers of rpi-rgb-led-matrix",
        chip="fm6126a", width=64, height=64, scan=32,
    ),
    "fm6126a-128x64": Builtin(
        MANY, "1/32 scan; the registers of rpi-rgb-led-matrix",
        chip="fm6126a", width=128, height=64, scan=32,
    ),
}  # fmt: skip
