"""Built-in profiles for FM6363 panels."""

from ..builtin import MANY, ONE, Builtin

PROFILES = {
    "fm6363-128x64": Builtin(
        MANY, "1/32 scan; the registers and 13-bit grey of DMD_STM32",
        chip="fm6363", width=128, height=64, scan=32, registers={2: 0xE6FC, 4: 0x5A70},
    ),
    "fm6363-128x64-c": Builtin(
        ONE, "FM6363C, 1/32 scan, 16-bit grey; its source sends 78 GCLK on the first line",
        chip="fm6363", width=128, height=64, scan=32, grey_bits=16,
        registers={2: 0xF39C, 3: 0x20B6, 4: 0x1A00},
    ),
}  # fmt: skip
