"""RAM and registers by address, through memorymap."""

import struct
import sys
from array import array

from memorymap import AddressRange

from ..hardware import PIO_BASE, PIO_STRIDE, SRAM_BASE, Hardware

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

RESIDENT = True

HARDWARE = Hardware(sys.platform == "RP2350")
ITEMS = 12  # the data pointer of an array or a list follows three other words (py/objarray.h)

ram = AddressRange(start=SRAM_BASE, length=HARDWARE.sram_bytes)


class _Words:
    """The peripherals' registers, as MicroPython's machine.mem32.

    Nothing here branches, so Ctrl-C cannot come between a driver's last stores and this one.
    """

    def __init__(self) -> None:
        # memorymap accepts a range only from the start of a region, and moves aligned words whole.
        regions = [(0x40000000, 0x70000), (0x50000000, 0x4000)]
        regions += [(PIO_BASE + PIO_STRIDE * n, 0x4000) for n in range(HARDWARE.pio_blocks)]
        self._regions = {at >> 20: AddressRange(start=at, length=size) for at, size in regions}
        self._word = bytearray(4)

    def __getitem__(self, at: int) -> int:
        offset = at & 0xFFFFF
        return int.from_bytes(self._regions[at >> 20][offset : offset + 4], "little")

    def __setitem__(self, at: int, value: int) -> None:
        offset = at & 0xFFFFF
        struct.pack_into("<I", self._word, 0, value)
        self._regions[at >> 20][offset : offset + 4] = self._word


mem32 = _Words()


def word_at(at: int) -> int:
    """A word of RAM, or 0 if that address is not in RAM."""
    at -= SRAM_BASE
    return int.from_bytes(ram[at : at + 4], "little") if 0 <= at <= HARDWARE.sram_bytes - 4 else 0


def address(buffer: object) -> int:
    """Where the data of an array or a bytearray lies."""
    found = word_at(id(buffer) + ITEMS)
    if 0 <= found - SRAM_BASE < HARDWARE.sram_bytes:
        return found
    # DMA could not read PSRAM while flash is written.
    raise OSError("lampcard needs its buffers in the chip's own RAM; is this heap in PSRAM?")


def four_arguments(function: "Callable[[array[int]], int]") -> "Callable[..., int]":
    """Pass ints and buffers to a function of one array, as MicroPython passes them to Thumb."""

    def call(*given: "int | str | bytes") -> int:
        words, held = array("i", (0, 0, 0, 0)), []
        for n in range(4):
            value = given[n]
            if not isinstance(value, int):
                if isinstance(value, (str, memoryview)):  # neither keeps its address at ITEMS
                    value = value.encode() if isinstance(value, str) else bytes(value)
                    held.append(value)
                value = word_at(id(value) + ITEMS)
            words[n] = value
        return function(words)

    return call
