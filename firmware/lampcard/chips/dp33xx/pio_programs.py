"""Made by pio/assemble.py from pio/spwm_*.pio. Do not edit."""

from ...ports.pio_program import Program

# fmt: off

BYTES = Program(
    (
        0x6040,
        0x6000,
        0x0041,
        0x7000,
        0x1083,
        0xA003,
        0x6020,
        0xE04D,
        0x60A5,
        0x0049,
        0x0006,
        0x104B,
        0x0006,
        0xA042,
        0x104E,
        0x0005,
        0x6040,
        0xA0C1,
        0x6008,
        0x0052,
        0x7008,
        0xB026,
        0x1092,
    ),
    5, 22, 1,
    {"config": 0, "rest": 5, "low": 9, "high": 11, "edges": 13, "upload": 16},
    (
        (0, 8, "SLOT", 1),
        (0, 0, "WORD", 0),
        (1, 8, "SLOT", 2),
        (1, 0, "LANES", 0),
        (3, 8, "SLOT", 2),
        (3, 0, "LANES", 0),
        (6, 8, "SLOT", 4),
        (6, 0, "COUNT", 0),
        (9, 8, "SLOT", 1),
        (11, 8, "SLOT", 1),
        (13, 8, "RISE", 1),
        (15, 8, "FALL", 1),
        (16, 8, "SLOT", 2),
        (18, 8, "SLOT", 2),
        (20, 8, "SLOT", 3),
    ),
)

CLOCK = Program(
    (
        0xA042,
        0xB042,
    ),
    0, 1, 1,
    {},
    (
        (0, 8, "SETUP", 1),
        (1, 8, "HOLD", 1),
    ),
)

CLOCK_DOUBLE = Program(
    (
        0xA042,
        0xB042,
        0xB042,
        0xA042,
    ),
    0, 3, 1,
    {},
    (
        (0, 8, "SETUP", 1),
        (1, 8, "HOLD", 1),
        (2, 8, "SETUP", 1),
        (3, 8, "HOLD", 1),
    ),
)

PACKED = Program(
    (
        0x6040,
        0x6000,
        0x0041,
        0x7000,
        0x1083,
        0xA003,
        0x6020,
        0xE04D,
        0x60A5,
        0x0049,
        0x0006,
        0x104B,
        0x0006,
        0xA042,
        0x104E,
        0x0005,
        0x6006,
        0xA003,
        0xE04D,
        0x6006,
        0x0076,
        0x0093,
        0x0050,
        0x7006,
    ),
    5, 23, 1,
    {"config": 0, "rest": 5, "low": 9, "high": 11, "edges": 13, "upload": 19},
    (
        (0, 8, "SLOT", 1),
        (0, 0, "WORD", 0),
        (1, 8, "SLOT", 2),
        (1, 0, "LANES", 0),
        (3, 8, "SLOT", 2),
        (3, 0, "LANES", 0),
        (6, 8, "SLOT", 4),
        (6, 0, "COUNT", 0),
        (9, 8, "SLOT", 1),
        (11, 8, "SLOT", 1),
        (13, 8, "RISE", 1),
        (15, 8, "FALL", 1),
        (16, 8, "SLOT", 1),
        (17, 8, "SLOT", 2),
        (19, 8, "SLOT", 3),
        (23, 8, "SLOT", 1),
    ),
)

ROWS = Program(
    (
        0x6000,
        0x6020,
        0x0042,
    ),
    0, 2, 0,
    {},
    (
        (0, 0, "PINS", 0),
        (1, 8, "SLOT", 2),
        (1, 0, "TIME", 0),
        (2, 8, "SLOT", 1),
    ),
)
