"""What runs on a board, and whether lampcard can."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ..errors import UserError
from . import usb

OLDEST = {"micropython": (1, 25), "circuitpython": (9, 1)}
NAMES = {"micropython": "MicroPython", "circuitpython": "CircuitPython"}

# Prints Runtime's fields. Only Pimoroni's builds have cppmem.
DESCRIBE = """\
import sys
try:
 import cppmem as _lc
except ImportError:
 _lc=None
_=sys.implementation
print((_.name,_.version[:3],sys.platform,getattr(_,'_machine',''),getattr(_,'_mpy',0),bool(_lc)))
"""
_UPDATE_CIRCUITPYTHON = "see circuitpython.org/downloads"


@dataclass(frozen=True)
class Runtime:
    name: str  # "micropython" or "circuitpython"
    version: tuple[int, ...]
    platform: str
    machine: str
    mpy: int  # sys.implementation._mpy
    pimoroni: bool = False  # their builds have a boot.py of their own, frozen in

    def __str__(self) -> str:
        version = ".".join(map(str, self.version))
        return f"{NAMES.get(self.name, self.name)} {version} on {self.machine or self.platform}"

    @property
    def rp2350(self) -> bool:
        return "rp2350" in self.machine.lower()

    @property
    def wifi(self) -> bool:
        """As in "Pico W", "Interstate 75 (Pico W)" and "Plasma 2350W"."""
        return bool(re.search(r"[ \d]W\b", self.machine))

    def check(self) -> None:
        if self.name not in OLDEST or not self.platform.lower().startswith("rp2"):
            raise UserError(f"lampcard needs an RP2040 or RP2350 board, and this is {self}")
        circuitpython = self.name == "circuitpython"
        if self.version < OLDEST[self.name]:
            needed = f"{NAMES[self.name]} {'.'.join(map(str, OLDEST[self.name]))}"
            how = _UPDATE_CIRCUITPYTHON if circuitpython else usb.INSTALL_RUNTIME
            raise UserError(f"the board runs {self}; lampcard needs {needed} or newer: {how}")
        if circuitpython and (9, 2, 2) <= self.version <= (9, 2, 6):
            raise UserError(
                f"the board runs {self}. CircuitPython 9.2.2 to 9.2.6 cannot give one program two"
                f" state machines; lampcard needs 9.2.7 or newer: {_UPDATE_CIRCUITPYTHON}"
            )

    def warning(self) -> str:
        """What the user should know before lighting a panel with it, if anything."""
        if not self.pimoroni:
            return ""
        return (
            "Warning: this is one of Pimoroni's builds, which run their own boot.py in place of"
            " lampcard's. After a soft reset a row can stay lit until a display is opened. Call"
            " lampcard.release() before you reset, and begin your main.py with"
            " lampcard.startup.darken(); or install MicroPython from micropython.org/download."
        )
