"""Cleans up after a soft reset that halts the state machines, and leaves pins and DMA alone."""

from . import pins, port
from .engine import ENGINES, stop_channels
from .hardware import DMA_BASE, FUNCTION_PIO0, GPIO_INOVER

# The pulls that mark the LE and the CLK of chips that stay lit until a command, and the clocks
# under LE of the two that turn an ICN2053 or an FM6363 off.
_BOTH_PULLS, _PULL_UP = 12, 8
_OUTPUTS_OFF = (14, 13)
_BIT_NS = (300, 950, 900, 350)  # SM16705PD: high and low of a 0, then of a 1


def recover() -> None:
    """Stop what a display left running before the last soft reset."""
    found = _abandoned_pins()
    latches, clocks = _pulled(found, _BOTH_PULLS), _pulled(found, _PULL_UP)
    pins.quiet(found)
    _turn_outputs_off(latches, clocks)
    _stop_unclaimed_dma()
    for gpio, (_, role) in found.items():
        if role in pins.STRING_CHIPS:  # a string keeps its colours until it is sent black
            port.pause(300)
            port.send_bits(gpio, _BIT_NS, bytes(10 * pins.STRING_CHIPS[role]))
            port.pause(300)


def _pulled(found: "dict[int, tuple[int, int]]", pulls: int) -> "list[int]":
    pads = port.HARDWARE.pads + 4
    return [gpio for gpio in found if port.mem32[pads + 4 * gpio] & _BOTH_PULLS == pulls]


def _turn_outputs_off(latches: "list[int]", clocks: "list[int]") -> None:
    """Where GCLK has stopped in mid-line, that line would stay lit at full duty."""
    for width in _OUTPUTS_OFF:
        for level in (1, 0):
            for gpio in latches:
                port.drive(gpio, level)
            for gpio in clocks:
                pins.pulse(gpio, 0, width if level else 1)


def _stop_unclaimed_dma() -> None:
    """A channel that nobody owns, yet is enabled, is a leftover."""
    channels = []
    try:
        while True:
            channels.append(port.claim_dma())
    except OSError:
        stop_channels([n for n in channels if port.mem32[DMA_BASE + 0x40 * n + 0x10] & 1])
    finally:
        for channel in channels:
            port.release_dma(channel)


def _abandoned_pins() -> "dict[int, tuple[int, int]]":
    chip = port.HARDWARE
    found = {}
    for gpio in range(30):
        control = port.mem32[pins.control(gpio)]
        block = (control & 31) - FUNCTION_PIO0
        if 0 <= block < chip.pio_blocks and control >> chip.oeover & 3 == 3:
            if not any(gpio in engine.pins for engine in ENGINES):
                found[gpio] = (control >> chip.outover & 1, control >> GPIO_INOVER & 3)
    return found
