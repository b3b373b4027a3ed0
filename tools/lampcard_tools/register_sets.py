"""Register sets that have lit real panels, beside each chip's default. `setup` tries them.

Each is a table for the `registers` setting, laid over the chip's default. None holds the scan.
"""

from __future__ import annotations

from typing import NamedTuple

from lampcard.chips import catalog
from lampcard.config import profiles

Values = dict[int | str, int | tuple[int, ...]]


class RegisterSet(NamedTuple):
    name: str
    source: str
    registers: Values


def _default_of(chip: str) -> Values:
    values = catalog.find(chip).facts.registers  # type: ignore[attr-defined]
    return {address: value for address, value in values.items() if address != 0x02}


def _dp33xx() -> list[RegisterSet]:
    """The lower currents come first: the last two give about 22 mA, and the others 15."""
    factory = profiles.find("dp3364s-128x64-factory").settings["registers"]
    assert isinstance(factory, dict)
    notes: Values = {
        0x04: 0x7F, 0x05: 0x08, 0x06: 0x3A, 0x08: 0xB9, 0x09: 0x67, 0x0B: 0x27, 0x0C: 0xD8,
        0x0D: 0x08, 0x0E: 0x27, 0x0F: 0x20, 0x10: 0, 0x11: 0x80, 0x12: 0, 0x13: 0, 0x14: 0,
    }  # fmt: skip
    usual = _default_of("dp3364s")
    return [
        RegisterSet("the usual set", "kkwestt/RaspberryPi-HUB75-DP3364S-Matrix", usual),
        RegisterSet("the usual set in high-grey mode", "board707/DMD_STM32", usual | {0x0C: 0x88}),
        RegisterSet("a module maker's set", "amonbenson/dp3364s-driver", usual | factory),
        RegisterSet("a seller's set", "illia-lykhoshvai/rpi_pico_hub75_spwm", usual | notes),
        RegisterSet("a Colorlight card's set", "siegeld/ledwall", _default_of("dp3264s")),
    ]


_DMD, _KIN = "board707/DMD_STM32", "kingdo9/rpi-rgb-led-matrix_pwm_experiment"
# fmt: off
_FM6373_FAMILY = {
    "fm6373": [
        RegisterSet("a Raspberry Pi driver's set", _KIN, {0x1C: 0x2A}),
        RegisterSet("an Arduino library's set", _DMD, {
            0x05: 7, 0x06: 3, 0x0C: 1, 0x18: 0x1F, 0x19: 0, 0x1E: 0x42, 0x1F: 4, 0x20: 8,
        }),
        # Its source also writes 0x54 twice over, which one table cannot.
        RegisterSet("a set for 1/64 scan", _KIN, {
            0x07: 0x10, 0x08: 0x10, 0x0D: (3, 3, 1), 0x0E: (2, 4, 4), 0x0F: 0x11, 0x1C: 0xBE,
            0x1D: 0x0E, 0x1F: (0x24, 0x20, 0x20),
        }),
    ],
    "icnd1065l": [
        RegisterSet("a set for 1/32 scan", "cuneytozseker/esp32-spwm-hub75", {
            "low_grey_even": 1, 0x03: 0x7F, 0x04: 0x23, 0x0C: (0x18, 0x1E, 0x1E), 0x0E: 0x88,
            0x19: (6, 8, 0x0A), 0x1C: 0x72, 0x1D: 0xEA, 0x1E: (0x71, 0x75, 0xB5),
            0x20: (0x40, 0x60, 0x60), 0x23: 0x40,
        }),
        RegisterSet("a set for 1/43 scan", _KIN, {
            "low_grey_even": 1, 0x03: 0x22, 0x07: 0x12, 0x0C: 0x10, 0x0D: (2, 4, 3), 0x0E: 0x84,
            0x0F: (1, 1, 0x11), 0x19: (0x26, 8, 0x0A), 0x1D: 2, 0x1E: (0x71, 0x92, 0xB5),
            0x20: (0x40, 0x60, 0x60), 0x21: 1, 0x23: (0x80, 5, 0),
        }),
    ],
    "icnd2055": [RegisterSet("a set with 64 groups", _DMD, {0x03: 0x3F})],
    "sm16380sh": [
        RegisterSet("an SM16380SA's set", "StubbyDevs/sm16380-esp32s3-dma", {0x07: 0x2C}),
        RegisterSet("an Arduino library's set", _DMD, {
            0x07: 0x50, 0x0C: 8, 0x13: 0, 0x14: 0x14, 0x19: 4, 0x1A: 3, 0x1C: 0x12,
        }),
    ],
}
# fmt: on


def known(chip: str) -> list[RegisterSet]:
    """What is worth trying on this chip once its default has failed, best first."""
    if catalog.find(chip).family != "dp33xx":
        return _FM6373_FAMILY.get(chip, [])
    return [each for each in _dp33xx() if each.registers != _default_of(chip)]
