"""Made by pio/assemble.py from pio/command_*.pio. Do not edit."""

from ...ports.pio_program import Program

# fmt: off

SHIFT = Program(
    (
        0x6040,
        0xA022,
        0x6008,
        0x1042,
        0xC000,
        0x20C0,
        0xE022,
        0xE001,
        0x6008,
        0x1047,
        0xE000,
        0xC000,
    ),
    1, 11, 1,
    {},
    (
        (2, 8, "LOW", 1),
        (3, 8, "HIGH", 1),
        (4, 0, "DONE", 0),
        (5, 0, "DARK", 0),
        (8, 8, "LOW", 1),
        (9, 8, "HIGH", 1),
        (10, 8, "LOW", 1),
        (11, 0, "DONE", 0),
    ),
)
