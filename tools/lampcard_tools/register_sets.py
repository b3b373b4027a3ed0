"""Register sets that have lit real panels, beside each chip's default. `setup` tries them.

Each is a table for the `registers` setting, laid over the chip's default. None holds the scan.
"""

from __future__ import annotations

from typing import NamedTuple

from lampcard.chips import catalog
from lampcard.config import profiles

Values = dict[int, int | tuple[int, ...]]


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


def known(chip: str) -> list[RegisterSet]:
    """What is worth trying on this chip once its default has failed, best first."""
    if catalog.find(chip).family != "dp33xx":
        return []
    return [each for each in _dp33xx() if each.registers != _default_of(chip)]
