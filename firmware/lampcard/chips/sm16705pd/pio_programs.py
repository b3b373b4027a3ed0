"""Made by pio/assemble.py from pio/strings_*.pio. Do not edit."""

from ...ports.pio_program import Program

# fmt: off

SEND = Program(
    (
        0x6040,
        0x6020,
        0x60C8,
        0xA002,
        0xA006,
        0xA003,
        0x0042,
    ),
    0, 6, 0,
    {},
    (
        (3, 8, "START", 1),
        (4, 8, "DATA", 1),
        (5, 8, "STOP", 3),
    ),
)
