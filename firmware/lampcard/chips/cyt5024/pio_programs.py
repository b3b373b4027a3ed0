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
        0xC000,
        0x20C0,
        0x6020,
        0x6040,
        0x104B,
        0x008C,
    ),
    4, 12, 1,
    {"plane": 4},
    (
        (0, 0, "PINS", 0),
        (1, 0, "TIME", 0),
        (5, 0, "DONE", 0),
        (7, 0, "DARK", 0),
        (8, 0, "DONE", 0),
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
        0xE001,
        0xE000,
        0xC000,
    ),
    1, 8, 1,
    {},
    (
        (2, 8, "LOW", 1),
        (3, 8, "HIGH", 1),
        (4, 0, "DONE", 0),
        (5, 0, "DARK", 0),
        (6, 8, "LE", 1),
        (7, 8, "LOW", 1),
        (8, 0, "DONE", 0),
    ),
)
