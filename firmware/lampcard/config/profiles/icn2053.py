"""Built-in profiles for ICN2053, ICND2153 and FM6353 panels."""

from ..builtin import MANY, Builtin

PROFILES = {
    "icn2053-128x64": Builtin(
        MANY, "1/32 scan; the registers of DMD_STM32",
        chip="icn2053", width=128, height=64, scan=32,
    ),
    "icn2053-64x64": Builtin(
        "a real capture", "1/32 scan; registers of ICN2053_ESP32_LedWall, whose DCLK is 3 MHz",
        chip="icn2053", width=64, height=64, scan=32,
        registers={2: 0xFFFF, 3: 0x40F3, 4: 0x0000, 5: 0x0000},
    ),
}  # fmt: skip
