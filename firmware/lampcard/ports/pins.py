"""Moves pins between PIO and their idle levels.

A display's pins are {gpio: (idle level, role)}. PIO always writes 0 for idle, and the pad
inverts the pins that idle high. A pin under PIO has its output enable forced on and its role
in the input override, which lets `recovery` recognise it after a soft reset.
"""

from . import port
from .hardware import FUNCTION_PIO0, GPIO_INOVER

RESIDENT = True

# What a pin needs, beyond its idle level, to leave the LEDs dark: nothing, clocks that flush a
# row shift register, or a black frame for a string of up to so many chips.
PLAIN, ROW_CLOCK, STRING, LONG_STRING = range(4)
STRING_CHIPS = {STRING: 400, LONG_STRING: 2000}

_FLUSH_PULSES = 136  # longer than any row shift register


def control(gpio: int) -> int:
    """The address of a pin's control register."""
    return port.HARDWARE.io_bank + 8 * gpio + 4


def attach(pins: "dict[int, tuple[int, int]]", block: int) -> None:
    chip = port.HARDWARE
    for gpio, (idle, role) in pins.items():
        port.mem32[control(gpio)] = (
            FUNCTION_PIO0 + block | idle << chip.outover | 3 << chip.oeover | role << GPIO_INOVER
        )


def set_pads(pins: "dict[int, tuple[int, int]]", milliamps: int) -> None:
    """2, 4, 8 or 12 mA, and from 8 with fast edges. 0 is 12 for a panel, and 4 for a string."""
    for gpio, (_, role) in pins.items():
        drive = (milliamps or (4 if role >= STRING else 12)) // 4
        pad = port.HARDWARE.pads + 4 * gpio + 4
        port.mem32[pad] = port.mem32[pad] & ~0x31 | drive << 4 | drive >> 1


def quiet(pins: "dict[int, tuple[int, int]]") -> None:
    """Drive the idle levels, and flush a row shift register with zeros."""
    for gpio, (idle, _) in pins.items():
        port.drive(gpio, idle)
    for gpio, (idle, role) in pins.items():
        if role == ROW_CLOCK:
            pulse(gpio, idle, _FLUSH_PULSES)


def pulse(gpio: int, idle: int, count: int) -> None:
    for step in range(2 * count):
        port.pause(1)
        port.drive(gpio, idle ^ 1 ^ step & 1)
    port.pause(1)
