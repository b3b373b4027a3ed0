"""Made by pio/assemble.py from pio/planes_*.pio. Do not edit."""

from ...ports.pio_program import Program

# fmt: off

LIGHT = Program(
    (
        0x6000,
        0x6020,
        0x0042,
        0x0006,
        0x6040,
        0x20C0,
        0x0080,
        0xE001,
        0xE000,
        0xC000,
        0x6020,
        0x6040,
        0x104C,
        0x008D,
    ),
    4, 13, 1,
    {"plane": 4},
    (
        (0, 0, "PINS", 0),
        (1, 0, "TIME", 0),
        (5, 8, "LE", 1),
        (5, 0, "SHIFTED", 0),
        (7, 8, "LE", 1),
        (8, 8, "LE", 1),
        (9, 0, "LATCHED", 0),
    ),
)

SHIFT = Program(
    (
        0x6040,
        0xA022,
        0x6008,
        0x1042,
        0xC000,
        0x20C0,
    ),
    1, 5, 1,
    {},
    (
        (2, 8, "LOW", 1),
        (3, 8, "HIGH", 1),
        (4, 0, "SHIFTED", 0),
        (5, 0, "LATCHED", 0),
    ),
)
