"""Finds room for a display in PIO and DMA."""

import sys

from . import pins, port
from .engine import ENGINES, Engine
from .hardware import FUNCTION_PIO0, PIO_BASE, PIO_STRIDE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .micropython.pio_claims import claim as claim_pio
elif sys.implementation.name == "circuitpython":
    from .circuitpython.pio_claims import claim as claim_pio
elif sys.platform == "rp2":
    from .micropython.pio_claims import claim as claim_pio

_HINT = "; deinit() another display, or call lampcard.release()"


def claim(
    wiring: "dict[int, tuple[int, int]]", windows: int, length: int, machines: int, fed: int
) -> Engine:
    """An engine for programs of this total length. The first ``fed`` machines take DMA."""
    free = [_free_machines(wiring, windows, block) for block in range(port.HARDWARE.pio_blocks)]
    pio = claim_pio(free, length, machines)
    if not pio:
        lack = "no PIO block has %d state machines and %d instructions free" % (machines, length)
        raise OSError(lack + _HINT)
    engine = Engine(pio, wiring, windows)
    try:
        engine.claim(fed)
    except BaseException as error:
        engine.release()
        if isinstance(error, OSError):
            raise OSError("fewer than %d DMA channels are free%s" % (2 * fed, _HINT))
        raise
    return engine


def _free_machines(wiring: "dict[int, tuple[int, int]]", windows: int, block: int) -> "list[int]":
    """None where sharing the block would let either side write the other's pins."""
    base, shifted = PIO_BASE + PIO_STRIDE * block, port.HARDWARE.gpio_base
    if shifted and port.mem32[base + shifted]:  # its pin 0 is GP16
        return []
    used = port.mem32[base]
    for other in ENGINES:
        if other.pio.block == block:
            if other.windows & windows:
                return []
            used |= other.mask
    for gpio in range(30):
        busy = used & 15 or gpio in port.WIFI_PINS  # wifi's machine stops between transfers
        if windows >> gpio & 1 and gpio not in wiring and busy:
            if port.mem32[pins.control(gpio)] & 31 == FUNCTION_PIO0 + block:
                return []
    return [number for number in range(4) if not used >> number & 1]
