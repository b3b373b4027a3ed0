"""Built-in profiles for ICN2038S panels."""

from ..builtin import MANY, Builtin

PROFILES = {
    "icn2038s-64x32": Builtin(
        MANY, "1/16 scan; the registers of ESP32-HUB75-MatrixPanel-DMA",
        chip="icn2038s", width=64, height=32, scan=16,
    ),
    "icn2038s-64x64": Builtin(
        MANY, "1/32 scan; the registers of ESP32-HUB75-MatrixPanel-DMA",
        chip="icn2038s", width=64, height=64, scan=32,
    ),
}  # fmt: skip
